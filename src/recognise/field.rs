//! What a kind of table declares: its columns and labelled cells, and the words that name them.

use crate::sheet::Value;
use crate::wording::{Lang, Phrase, Shown};

/// What a field's cells hold. Once read, times are hours, rates are per hour and dates are day numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Text,
    Count,
    Number,
    Time,
    Rate,
    Money,
    /// A probability near 1, so that a bare 97 can only be a percentage.
    Chance,
    /// A probability near 0.
    Risk,
    /// How much an equipment is used, for each hour of the calendar.
    Usage(Counter),
    Date,
    TimeOfDay,
    Choice(&'static [Class]),
}

impl Measure {
    pub fn is_probability(self) -> bool {
        matches!(self, Self::Chance | Self::Risk)
    }

    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Text | Self::Choice(_))
    }
}

/// What use is counted in. Each but the first two is also a period that another may be counted over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    Cycles,
    Distance,
    Hours,
    Shifts,
    Days,
    Weeks,
}

/// Whose use a field gives, when labels are to be matched with it by their grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UsedBy {
    One,
    Fleet,
}

/// One answer of a [`Measure::Choice`].
#[derive(Debug, PartialEq)]
pub struct Class {
    /// What formulas compare with. One made of digits is a number.
    pub code: &'static str,
    pub name: Phrase,
    /// Phrases between `|`, found anywhere in the cell. One that starts with `=` must be the whole cell.
    /// A last entry `*` makes it the class of whatever fits none, with a warning.
    pub words: &'static str,
}

impl Class {
    pub fn value(&self) -> Value {
        self.code.parse::<f64>().map_or_else(|_| self.code.into(), Value::Number)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bounds {
    Any,
    Positive,
    NotNegative,
    WholeFrom(u8),
    /// From 0 to 1.
    Fraction,
    /// Between 0 and 1, both left out.
    OpenFraction,
    /// Above 0, and up to 1.
    Share,
    /// From 0, and under 1.
    UnderOne,
}

#[derive(Debug)]
pub struct Field {
    /// Its name in the JSON report, in formulas' declarations and for `--map`.
    pub key: &'static str,
    pub heading: Phrase,
    pub help: Phrase,
    /// Lists of phrases between `|`. A phrase may start with `~` (a weak name, which a strong one beats),
    /// `/` (it names the inverse: a rate for a time) and `*` (it counts among other words too, with a warning).
    pub words: &'static [&'static str],
    pub measure: Measure,
    pub bounds: Bounds,
    pub shown: Shown,
    /// Whether a cell of its column may be empty.
    pub optional: bool,
    /// It is known only so that a warning, its `help`, can say that it is left out.
    pub is_unused: bool,
    /// What an empty cell of its column stands for.
    pub if_empty: Option<f64>,
    /// It says nothing of which kind a table is.
    pub is_incidental: bool,
    /// It shares words with one of these, so a heading names it only if each of them has another.
    pub only_beside: &'static [&'static str],
    /// The other results that a column under its name may hold.
    pub kin: &'static [&'static str],
    pub used_by: Option<UsedBy>,
    /// It is not looked for when a column has one of these keys, and not missed beside a link of that name.
    pub unless: &'static [&'static str],
    /// For a total, the key of the column that it may stand under with no label of its own.
    pub under: &'static str,
    /// Other columns under which a sheet may already have it.
    pub also_under: &'static [&'static str],
    /// For a column with a common heading, a test that one of its first cells must pass.
    pub sniff: Option<fn(&str) -> bool>,
    /// An input that the terminal shows beside the results.
    pub is_headline: bool,
    /// Hours are so customary for it that a missing unit is only worth a note.
    pub is_usually_in_hours: bool,
    /// It takes a column a period. Its words are then sought around those headings: `~` for one that says nothing
    /// either way, and `!` for one that shows the columns to hold something else.
    pub spans_periods: bool,
    /// Its heading where we add it, if the usual one would say nothing to an outsider.
    pub plain_heading: Option<Phrase>,
    /// Other tables call an item by it, or by the item's rank where there is no such column.
    pub identifies: bool,
    /// Its values sort the rows into groups, each with results of its own.
    pub groups_rows: bool,
    /// A result on the way to others, which only the sheet and the JSON show.
    pub is_step: bool,
    /// Beside a demand, which runs by the calendar, it is more likely to be in days than in hours.
    pub is_usually_in_days: bool,
    /// What a weak name of it means when it is per so many thousand hours: a rate of that other field.
    pub by_operating_hours: Option<&'static Field>,
    /// Phrases between `|` that may change what it means: beside its labelled value, and in a column that is not read.
    pub qualifiers: [&'static str; 2],
    /// No formula gives it. It holds its value while a live twin shows that the inputs have not changed.
    pub is_snapshot: bool,
    pub member: Option<Member>,
}

/// Whose own a field is, such as the site of a stock.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub base: &'static Field,
    pub name: &'static str,
}

impl Field {
    /// A field with the bounds and the format that suit its measure.
    pub const fn new(key: &'static str, measure: Measure, en: &'static str, fr: &'static str) -> Self {
        let (bounds, shown) = match measure {
            Measure::Count => (Bounds::WholeFrom(0), Shown::Whole),
            Measure::Time | Measure::Money => (Bounds::NotNegative, Shown::Amount),
            Measure::Rate => (Bounds::NotNegative, Shown::Rate),
            Measure::Chance | Measure::Risk => (Bounds::Fraction, Shown::Percent),
            Measure::Date => (Bounds::Any, Shown::Date),
            Measure::Usage(Counter::Hours | Counter::Days | Counter::Weeks) => (Bounds::Share, Shown::Percent),
            Measure::Usage(_) => (Bounds::Positive, Shown::Amount),
            _ => (Bounds::Any, Shown::Plain),
        };
        let (heading, help) = (Phrase::new(en, fr), Phrase::NONE);
        Self {
            key,
            heading,
            help,
            words: &[],
            measure,
            bounds,
            shown,
            optional: false,
            is_unused: false,
            if_empty: None,
            is_incidental: false,
            only_beside: &[],
            kin: &[],
            used_by: None,
            also_under: &[],
            unless: &[],
            under: "",
            sniff: None,
            is_headline: false,
            is_usually_in_hours: false,
            spans_periods: false,
            plain_heading: None,
            identifies: false,
            groups_rows: false,
            is_step: false,
            is_usually_in_days: false,
            by_operating_hours: None,
            qualifiers: [""; 2],
            is_snapshot: false,
            member: None,
        }
    }

    /// What heads a column or a line that we add for it.
    pub fn title(&self, lang: Lang) -> &'static str {
        self.plain_heading.unwrap_or(self.heading).of(lang)
    }

    /// What to add to a guess at it, where its name alone would not show what is in doubt.
    pub fn hint(&self, lang: Lang) -> String {
        if self.is_modifier() { format!(" {}", self.help.of(lang)) } else { String::new() }
    }

    /// Its heading, without the unit that we would write it in.
    pub fn name(&self, lang: Lang) -> &'static str {
        let heading = self.heading.of(lang);
        let is_timed = matches!(self.measure, Measure::Time | Measure::Rate);
        heading.split(" (").next().filter(|_| is_timed).unwrap_or(heading)
    }

    pub const fn help(self, en: &'static str, fr: &'static str) -> Self {
        Self { help: Phrase::new(en, fr), ..self }
    }

    pub const fn words(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
    }

    pub const fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds, ..self }
    }

    pub const fn shown(self, shown: Shown) -> Self {
        Self { shown, ..self }
    }

    pub const fn headline(self) -> Self {
        Self { is_headline: true, ..self }
    }

    pub const fn usually_in_hours(self) -> Self {
        Self { is_usually_in_hours: true, ..self }
    }

    pub const fn usually_in_days(self) -> Self {
        Self { is_usually_in_days: true, ..self }
    }

    pub const fn by_operating_hours(self, other: &'static Field) -> Self {
        Self { by_operating_hours: Some(other), ..self }
    }

    pub const fn qualified_by(self, beside: &'static str, in_columns: &'static str) -> Self {
        Self { qualifiers: [beside, in_columns], ..self }
    }

    pub const fn spanning_periods(self) -> Self {
        Self { spans_periods: true, optional: true, ..self }
    }

    pub const fn snapshot(self) -> Self {
        Self { is_snapshot: true, ..self }
    }

    pub const fn step(self) -> Self {
        Self { is_step: true, ..self }
    }

    pub const fn plainly(self, en: &'static str, fr: &'static str) -> Self {
        Self { plain_heading: Some(Phrase::new(en, fr)), ..self }
    }

    pub const fn grouping(self) -> Self {
        Self { groups_rows: true, ..self }
    }

    pub const fn identifying(self) -> Self {
        Self { identifies: true, ..self }
    }

    pub const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// A field that the method has no place for. `en` and `fr` say what to do about it.
    pub const fn unused(self, en: &'static str, fr: &'static str) -> Self {
        Self {
            is_unused: true,
            is_incidental: true,
            optional: true,
            measure: Measure::Text,
            bounds: Bounds::Any,
            ..self.help(en, fr)
        }
    }

    pub const fn if_empty(self, value: f64) -> Self {
        Self { if_empty: Some(value), optional: true, ..self }
    }

    pub const fn incidental(self) -> Self {
        Self { is_incidental: true, ..self }
    }

    pub const fn only_beside(self, only_beside: &'static [&'static str]) -> Self {
        Self { only_beside, ..self }
    }

    pub const fn kin(self, kin: &'static [&'static str]) -> Self {
        Self { kin, ..self }
    }

    pub const fn used_by(self, whom: UsedBy) -> Self {
        Self { used_by: Some(whom), is_incidental: true, ..self }
    }

    pub const fn also_under(self, also_under: &'static [&'static str]) -> Self {
        Self { also_under, ..self }
    }

    /// It only alters another input, and a table does without it unawares.
    pub fn is_modifier(&self) -> bool {
        self.if_empty.is_some() || self.used_by.is_some()
    }

    pub const fn unless(self, unless: &'static [&'static str]) -> Self {
        Self { unless, ..self }
    }

    pub const fn under(self, under: &'static str) -> Self {
        Self { under, ..self }
    }

    pub const fn sniff(self, test: fn(&str) -> bool) -> Self {
        Self { sniff: Some(test), ..self }
    }
}

/// Fields are statics, and two kinds may give one key different meanings.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

pub type Fields = &'static [&'static Field];

/// The key of the column that names each row.
pub const NAME: &str = "name";

#[derive(Debug)]
pub struct Schema {
    pub kind: &'static str,
    pub inputs: Fields,
    /// Labelled cells that are inputs.
    pub parameters: Fields,
    pub results: Fields,
    pub totals: Fields,
    /// Sets of keys, any one of which makes a table. A key that ends in `!` needs a strong name. One that starts with
    /// `+` only shows the kind, and an item can do without it.
    pub needs: &'static [&'static str],
    /// Sets of keys that make a table only if a link joins it to another.
    pub needs_if_linked: &'static [&'static str],
    /// A column with a strong name of one of these belongs to another kind.
    pub excludes: Fields,
    /// The tables that this one may read.
    pub links: &'static [Link],
    /// It has no labelled cell of its own, and is reported within the table that reads it.
    pub is_part: bool,
    /// A list that fits no kind is told what it lacks to be this one.
    pub is_default: bool,
    /// What else would do for the first of its needs.
    pub instead: Phrase,
    /// Words between `|` that, in the name of its sheet, confirm a list. One that starts with `!` rules it out.
    pub sheet_words: &'static str,
    pub poisson: Option<&'static PoissonRoles>,
    pub nesting: Option<&'static NestingRoles>,
    /// Several columns of this input, side by side, are a table each.
    pub scenarios: Option<&'static Field>,
    /// It needs so little that it is only taken for a list which nothing else explains.
    pub is_last_resort: bool,
    /// Its times are ages on one scale, which may be cycles or a distance. One that states no unit has that of the others.
    pub ages_share_a_unit: bool,
    /// Its rows are events, whose columns are found by their values too. A table that sums up other rows is a report on one.
    pub events: Option<&'static EventRoles>,
}

/// The fields of a log.
#[derive(Debug)]
pub struct EventRoles {
    pub machine: &'static Field,
    /// Those of the start and of the end.
    pub dates: [&'static Field; 2],
    pub times: [&'static Field; 2],
    pub duration: &'static Field,
    pub count: &'static Field,
    /// The type of work, and for each of its classes the field whose key puts a code in it.
    pub work: (&'static Field, [&'static Field; 2]),
}

/// The fields of an indented list.
#[derive(Debug)]
pub struct NestingRoles {
    pub level: &'static Field,
    pub parent: &'static Field,
    /// The key of the quantity for one parent.
    pub units: &'static str,
    /// How many of an item's parent one equipment holds, which is worked out.
    pub parents: &'static Field,
}

/// The fields of `POISSON(stock, fleet·units·wait/life)`, or of its twin with a demand, by which a formula names them.
#[derive(Debug)]
pub struct PoissonRoles {
    pub result: &'static Field,
    pub mean: &'static Field,
    pub stock: &'static Field,
    pub fleet: &'static Field,
    pub units: &'static Field,
    pub wait: &'static Field,
    pub life: &'static Field,
    pub demand: &'static Field,
    /// What the stock is multiplied by, elsewhere on the row.
    pub price: &'static Field,
}

#[derive(Debug)]
pub struct Link {
    /// What formulas call the other table, as in `equipment.availability_at_3`.
    pub name: &'static str,
    /// What `explain` calls its columns.
    pub columns: Phrase,
    pub to: &'static Schema,
    pub by: Join,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    /// To the nearest table, whose items are called by their position.
    Position,
    /// To a list whose column for this field holds the names of the table's items. The list may grow.
    Key(&'static Field),
    /// To a list whose names head columns of the table.
    Members(&'static MemberRoles),
}

#[derive(Debug, PartialEq)]
pub struct MemberRoles {
    /// What the JSON report calls them.
    pub plural: &'static str,
    /// The list's column in which one member names another.
    pub parent: &'static Field,
    /// The inputs that each member may have a column of. A name alone heads the first.
    pub inputs: Fields,
    pub results: Fields,
    /// The column that names members in a list that is joined by key.
    pub in_list: &'static Field,
}

impl Schema {
    pub const EMPTY: Self = Self {
        kind: "",
        inputs: &[],
        parameters: &[],
        results: &[],
        totals: &[],
        needs: &[],
        excludes: &[],
        needs_if_linked: &[],
        links: &[],
        is_part: false,
        is_default: false,
        instead: Phrase::NONE,
        sheet_words: "",
        poisson: None,
        nesting: None,
        scenarios: None,
        is_last_resort: false,
        events: None,
        ages_share_a_unit: false,
    };

    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        [self.inputs, self.parameters, self.results, self.totals].into_iter().flatten().copied()
    }

    /// The fields by which it finds its items in other tables.
    pub fn keys(&self) -> impl Iterator<Item = &'static Field> + use<> {
        self.links.iter().filter_map(|link| if let Join::Key(field) = link.by { Some(field) } else { None })
    }

    pub fn members(&self) -> Option<(&'static Link, &'static MemberRoles)> {
        self.links.iter().find_map(|link| if let Join::Members(roles) = link.by { Some((link, roles)) } else { None })
    }

    pub fn is_needed(&self, key: &str) -> bool {
        let sets = if self.needs.is_empty() { self.needs_if_linked } else { self.needs };
        sets.iter().flat_map(|set| set.split(' ')).any(|need| need.trim_end_matches('!') == key)
    }
}

impl PartialEq for Schema {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
