//! How a planned cell looks.

/// `0xRRGGBB`.
pub type Colour = u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Align {
    #[default]
    General,
    Left,
    Centre,
    Right,
}

/// Text is centred vertically. The typeface is the workbook's default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    /// An Excel format code. Empty means `General`.
    pub number_format: &'static str,
    pub bold: bool,
    pub italic: bool,
    pub underline: bool,
    pub font_size: Option<u8>,
    pub colour: Option<Colour>,
    pub fill: Option<Colour>,
    /// A thin line on all four sides.
    pub border: Option<Colour>,
    pub align: Align,
    pub wrap: bool,
    /// It can be typed in while its sheet is protected.
    pub unlocked: bool,
}

impl Style {
    pub const PLAIN: Self = Self {
        number_format: "",
        bold: false,
        italic: false,
        underline: false,
        font_size: None,
        colour: None,
        fill: None,
        border: None,
        align: Align::General,
        wrap: false,
        unlocked: false,
    };

    pub const fn formatted(self, number_format: &'static str) -> Self {
        Self { number_format, ..self }
    }
}

/// The number format that rounds nothing. Unlike the others, it replaces even one that the user gave to a cell.
pub const ALL_DIGITS: &str = "General";
