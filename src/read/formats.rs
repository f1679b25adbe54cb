//! Number formats as Excel's three file formats store them: a style names an id, and an id names a code.

use std::collections::HashMap;

use super::collect::Collector;

/// Among the flags of a font, in both binary formats.
pub const STRUCK_OUT: u16 = 8;

#[derive(Default)]
pub struct StyleFormats {
    /// The codes that the file spells out, by id.
    pub codes: HashMap<u32, String>,
    /// The font and the id of each cell style.
    pub styles: Vec<(u32, u32)>,
    /// Whether each font is struck out.
    pub struck_fonts: Vec<bool>,
}

impl StyleFormats {
    /// For each cell style, its index among the workbook's number formats.
    pub fn indices(&self, collector: &mut Collector) -> Vec<u32> {
        let code = |id: u32| self.codes.get(&id).map_or_else(|| built_in(id), String::as_str);
        let mut by_id = HashMap::new();
        let index = |&(font, id): &(u32, u32)| {
            let format = *by_id.entry(id).or_insert_with(|| collector.format(code(id)));
            if self.struck_fonts.get(font as usize) == Some(&true) { collector.struck(format) } else { format }
        };
        self.styles.iter().map(index).collect()
    }
}

/// The codes of ECMA-376. Those that depend on the locale have a neutral code of the same kind and precision.
fn built_in(id: u32) -> &'static str {
    match id {
        1 | 59 => "0",
        2 | 60 => "0.00",
        3 | 61 => "#,##0",
        4 | 62 => "#,##0.00",
        5 | 37 | 63 => "#,##0 ;(#,##0)",
        6 | 38 | 64 => "#,##0 ;[Red](#,##0)",
        7 | 39 | 65 => "#,##0.00;(#,##0.00)",
        8 | 40 | 66 => "#,##0.00;[Red](#,##0.00)",
        9 | 67 => "0%",
        10 | 68 => "0.00%",
        11 => "0.00E+00",
        12 | 69 => "# ?/?",
        13 | 70 => "# ??/??",
        14 => "mm-dd-yy",
        15 => "d-mmm-yy",
        16 => "d-mmm",
        17 => "mmm-yy",
        18 => "h:mm AM/PM",
        19 => "h:mm:ss AM/PM",
        20 | 32 | 75 => "h:mm",
        21 | 33 | 76 => "h:mm:ss",
        22 | 77 => "m/d/yy h:mm",
        27..=31 | 34..=36 | 50..=58 | 71..=74 | 81 => "yyyy-mm-dd",
        41 | 42 => r#"_(* #,##0_);_(* \(#,##0\);_(* "-"_);_(@_)"#,
        43 | 44 => r#"_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)"#,
        45 | 78 => "mm:ss",
        46 | 79 => "[h]:mm:ss",
        47 | 80 => "mm:ss.0",
        48 => "##0.0E+0",
        49 => "@",
        _ => "General",
    }
}
