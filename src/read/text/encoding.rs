//! Decodes a text file that may not say how it is encoded.

use std::borrow::Cow;

use encoding_rs::{Encoding, MACINTOSH, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::read::{Lookalike, ReadError, Result};

/// The upper half of code page 850, which encoding_rs does not have.
const DOS_850: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐",
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}",
);
/// How many bytes outside ASCII are weighed to choose a code page.
const WEIGHED_BYTES: usize = 10_000;

/// The text, and the name of the code page if one had to be assumed.
pub fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<&'static str>)> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf_32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf_32(rest, u32::from_be_bytes)?,
        _ => match (Encoding::for_bom(bytes), unmarked_utf_16(bytes)) {
            (Some((encoding, mark)), _) => strictly(encoding, &bytes[mark..])
                .ok_or_else(|| ReadError::damaged(format_args!("its text is not valid {}", encoding.name())))?,
            (None, Some(encoding)) => strictly(encoding, bytes).ok_or(Lookalike::Binary)?,
            (None, None) => match str::from_utf8(bytes) {
                Ok(text) => text.into(),
                Err(_) => return Ok(legacy(bytes)),
            },
        },
    };
    Ok((text, None))
}

fn strictly<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    // A Ctrl-Z that a DOS command appends takes one byte, even after UTF-16.
    let whole = bytes.strip_suffix(&[0x1A]).filter(|rest| rest.len().is_multiple_of(2)).unwrap_or(bytes);
    encoding.decode_without_bom_handling_and_without_replacement(whole)
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'_, str>> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).map(Cow::Owned).ok_or_else(|| ReadError::damaged("its text is not valid UTF-32"))
}

/// In UTF-16, digits, separators and Latin letters all have a zero byte on the same side.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let is_high = |side: usize| zeros(side) * 8 > units.len() && zeros(side) > 4 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| is_high(side)).map(|(_, encoding)| encoding)
}

fn legacy(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static str>) {
    let high: Vec<u8> = (0x80..=0xFF).collect();
    let upper_half = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&high).0.chars().collect();
    let mut best: (&str, Vec<char>) = ("Windows-1252", upper_half(WINDOWS_1252));
    for other in [("DOS 850", DOS_850.chars().collect()), ("Mac Roman", upper_half(MACINTOSH))] {
        if likelihood(bytes, &other.1) > likelihood(bytes, &best.1) {
            best = other;
        }
    }
    let character = |&byte: &u8| byte.checked_sub(0x80).map_or(char::from(byte), |index| best.1[usize::from(index)]);
    (bytes.iter().map(character).collect(), Some(best.0))
}

/// How much the bytes outside ASCII look like Western European text in a code page.
fn likelihood(bytes: &[u8], upper_half: &[char]) -> usize {
    let before = [b' '].into_iter().chain(bytes.iter().copied());
    let weights = bytes.iter().zip(before).filter(|(byte, _)| !byte.is_ascii()).map(|(byte, before)| match upper_half
        [usize::from(byte - 0x80)]
    {
        'é' => 3,
        '×' | 'ß'..='ÿ' => 2,
        'À'..='Þ' if !before.is_ascii_lowercase() => 2,
        sign if "œŒ€£¥°ºªµ±²³½¼¾§©®™«»‘’“”„–—…•·‰\u{A0}".contains(sign) => {
            2
        }
        _ => 0,
    });
    weights.take(WEIGHED_BYTES).sum()
}
