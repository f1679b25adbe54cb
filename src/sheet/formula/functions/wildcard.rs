//! Text patterns, where `*` is any run, `?` any character and `~` escapes them.

use crate::sheet::formula::Evaluator;
use crate::sheet::formula::coerce::{folded, same_text};
use crate::sheet::formula::datum::{Evaluated, unsupported};

#[derive(Clone, Copy, PartialEq)]
pub enum Piece {
    Run,
    Any,
    Literal(char),
}

pub enum Pattern {
    Plain(String),
    Wild(Vec<Piece>),
}

impl Pattern {
    pub fn new(text: &str) -> Evaluated<Self> {
        if text.len() > 255 && text.chars().count() > 255 {
            return unsupported("matching a text of over 255 characters");
        } else if !text.contains(['*', '?', '~']) {
            return Ok(Self::Plain(text.to_owned()));
        }
        let (mut pieces, mut characters) = (Vec::new(), folded(text));
        while let Some(character) = characters.next() {
            pieces.push(match character {
                '*' => Piece::Run,
                '?' => Piece::Any,
                '~' => match characters.next() {
                    Some(escaped @ ('*' | '?' | '~')) => Piece::Literal(escaped),
                    // Excel's functions differ on it.
                    _ => return unsupported("a ~ that escapes nothing"),
                },
                other => Piece::Literal(other),
            });
        }
        let literal = |piece: &Piece| if let Piece::Literal(character) = piece { Some(*character) } else { None };
        Ok(pieces.iter().map(literal).collect::<Option<_>>().map_or(Self::Wild(pieces), Self::Plain))
    }

    /// Whether the whole text matches, whatever its case.
    pub fn matches(&self, ev: &Evaluator, text: &str) -> Evaluated<bool> {
        let pieces = match self {
            Self::Plain(plain) => return Ok(same_text(plain, text)),
            Self::Wild(pieces) => pieces,
        };
        ev.spend(text.len().saturating_mul(pieces.len()) / 16)?;
        let text: Vec<char> = folded(text).collect();
        let (mut piece, mut position, mut last_run) = (0, 0, None);
        while let Some(&character) = text.get(position) {
            (piece, position) = match (pieces.get(piece), last_run) {
                (Some(Piece::Run), _) => *last_run.insert((piece + 1, position)),
                (Some(&next), _) if next == Piece::Any || next == Piece::Literal(character) => {
                    (piece + 1, position + 1)
                }
                (_, Some((after_run, start))) => *last_run.insert((after_run, start + 1)),
                (_, None) => return Ok(false),
            };
        }
        Ok(pieces[piece..].iter().all(|piece| *piece == Piece::Run))
    }
}
