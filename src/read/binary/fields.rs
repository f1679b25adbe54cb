//! Reads the fields of a record. Each method gives `None` if the record is too short or makes no sense.

use super::Dialect;
use crate::sheet::{Area, At, CellError, MAX_COLUMNS, MAX_ROWS, Value};

pub const CONTINUE: u16 = 0x003C;

pub struct Fields<'a> {
    pub dialect: Dialect,
    data: &'a [u8],
    /// The xls records after this one, since a long record goes on in `CONTINUE` records.
    following: &'a [u8],
}

/// Splits the first record off an xls stream: its kind, its data, and the records after it.
pub fn split_record(stream: &[u8]) -> Option<(u16, &[u8], &[u8])> {
    let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
    let (data, following) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
    Some((u16::from_le_bytes([a, b]), data, following))
}

impl<'a> Fields<'a> {
    pub fn new(dialect: Dialect, data: &'a [u8]) -> Self {
        Self::continued(dialect, data, &[])
    }

    pub fn continued(dialect: Dialect, data: &'a [u8], following: &'a [u8]) -> Self {
        Self { dialect, data, following }
    }

    /// What is left before the next `CONTINUE` record.
    pub fn rest(&self) -> &'a [u8] {
        self.data
    }

    pub fn has_more(&mut self) -> bool {
        while self.data.is_empty() {
            let Some((CONTINUE, data, following)) = split_record(self.following) else { return false };
            (self.data, self.following) = (data, following);
        }
        true
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        if count > 0 && !self.has_more() {
            return None;
        }
        self.data.split_off(..count)
    }

    pub fn skip(&mut self, mut count: usize) -> Option<&mut Self> {
        while count > 0 {
            self.has_more().then_some(())?;
            count -= self.take(count.min(self.data.len()))?.len();
        }
        Some(self)
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn f64(&mut self) -> Option<f64> {
        self.array().map(f64::from_le_bytes)
    }

    /// An index or a count: 16 bits in xls, 32 in xlsb.
    pub fn index(&mut self) -> Option<u32> {
        if self.dialect == Dialect::Xlsb { self.u32() } else { self.u16().map(u32::from) }
    }

    /// A number packed in 30 bits, with flags for a whole number and for hundredths.
    pub fn rk(&mut self) -> Option<Value> {
        let bits = self.u32()?;
        let number =
            if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits.cast_signed() >> 2) };
        Some(Value::from(if bits & 1 == 0 { number } else { number / 100.0 }))
    }

    pub fn error(&mut self) -> Option<CellError> {
        Some(match self.u8()? {
            0x00 => CellError::Null,
            0x07 => CellError::Div0,
            0x17 => CellError::Ref,
            0x1D => CellError::Name,
            0x24 => CellError::Num,
            0x2A | 0x2B => CellError::NotAvailable,
            _ => CellError::Value,
        })
    }

    /// Two rows, then two columns.
    pub fn area(&mut self) -> Option<Area> {
        let [top, bottom, left, right] = [self.index()?, self.index()?, self.index()?, self.index()?];
        let fits = top.max(bottom) < MAX_ROWS && left.max(right) < MAX_COLUMNS;
        fits.then(|| Area::new(At::new(top, left), At::new(bottom, right)))
    }

    pub fn string(&mut self) -> Option<String> {
        let count = self.index()?;
        self.characters(count as usize)
    }

    pub fn short_string(&mut self) -> Option<String> {
        let count = self.u8()?;
        self.characters(count.into())
    }

    /// A string whose length has been read.
    pub fn characters(&mut self, count: usize) -> Option<String> {
        match self.dialect {
            Dialect::Xls95(encoding) => Some(encoding.decode_without_bom_handling(self.take(count)?).0.into_owned()),
            Dialect::Xlsb => {
                Some(String::from_utf16_lossy(&wide(self.take(count.checked_mul(2)?)?).collect::<Vec<_>>()))
            }
            Dialect::Xls if count == 0 && self.data.is_empty() => Some(String::new()),
            Dialect::Xls => self.xls_characters(count),
        }
    }

    fn xls_characters(&mut self, count: usize) -> Option<String> {
        let mut flags = self.u8()?;
        let runs = if flags & 8 == 0 { 0 } else { usize::from(self.u16()?) };
        let phonetic_bytes = if flags & 4 == 0 { 0 } else { self.u32()? as usize };
        let mut units = Vec::with_capacity(count);
        loop {
            let missing = count - units.len();
            if flags & 1 == 0 {
                units.extend(self.take(missing.min(self.data.len()))?.iter().copied().map(u16::from));
            } else {
                units.extend(wide(self.take(2 * missing.min(self.data.len() / 2))?));
            }
            if units.len() == count {
                break;
            }
            // Each continuation says again how wide its characters are.
            self.data.is_empty().then_some(())?;
            flags = self.u8()?;
        }
        self.skip(4 * runs)?.skip(phonetic_bytes)?;
        Some(String::from_utf16_lossy(&units))
    }
}

fn wide(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes)
}

/// A formula as a record holds it.
pub struct Tokens {
    pub code: Vec<u8>,
    /// The values of array constants, among other things.
    pub extra: Vec<u8>,
}

impl Tokens {
    pub fn read(fields: &mut Fields<'_>) -> Option<Self> {
        let length = fields.index()?;
        Self::of_length(length as usize, fields)
    }

    pub fn of_length(length: usize, fields: &mut Fields<'_>) -> Option<Self> {
        let code = fields.take(length)?.to_vec();
        let extra_length = if fields.dialect == Dialect::Xlsb { fields.u32()? as usize } else { fields.rest().len() };
        Some(Self { code, extra: fields.take(extra_length)?.to_vec() })
    }
}
