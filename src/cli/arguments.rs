//! The commands and their options.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::tables::Kind;
use crate::{DateOrder, DecimalMark, DemandLaw, Lang, Model, Options};

/// Computes, audits and optimises spare stocks and availability in the workbooks you already have.
#[derive(Parser)]
#[command(name = "sparesheet", version, arg_required_else_help = true, args_override_self = true, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

const AFTER_HELP: &str = "With no command, files are annotated: sparesheet stock.xlsx\n\
                          To start from nothing: sparesheet template spares\n\n\
                          Exit status: 0 no error found, 1 errors found, 2 a file could not be processed or bad usage.";

#[derive(Subcommand)]
pub enum Command {
    /// Compute, audit, and write a copy of the workbook with live formulas
    Annotate(Common),
    /// Check the results that a workbook holds. Writes a copy only with -o
    Audit(Common),
    /// Annotate, and add the cheapest stock that meets the target
    #[command(alias = "optimise")]
    Optimize {
        #[command(flatten)]
        common: Common,
        /// Write the proposed stock in the table's own column, in the copy
        #[arg(long, help_heading = "Optimising")]
        apply: bool,
        /// Stop searching after this long, with the best stock found
        #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, help_heading = "Optimising")]
        time_limit: Duration,
    },
    /// Say which inputs changed between two revisions, and what each did to the results
    Compare(Compare),
    /// Write a workbook ready to fill in, with an example
    Template(Template),
    /// Describe a rule or a kind of table, or list them
    Explain {
        #[arg(value_name = "RULE|KIND")]
        topic: Option<String>,
        #[arg(long, default_value = "en")]
        lang: Language,
    },
    /// Print the completion script of a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub fn reading(&self) -> Option<&Reading> {
        match self {
            Self::Annotate(common) | Self::Audit(common) | Self::Optimize { common, .. } => Some(&common.reading),
            Self::Compare(compare) => Some(&compare.reading),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct Template {
    #[arg(value_parser = PossibleValuesParser::new(Kind::template_names()))]
    pub kind: String,
    /// The file to write [default: KIND.xlsx]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Replace an existing file
    #[arg(long)]
    pub force: bool,
    #[arg(long, default_value = "en")]
    pub lang: Language,
    #[arg(long, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Common {
    /// Files, folders or wildcards
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write, or for several inputs a folder [default: NAME.annotated.xlsx beside the input]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Replace existing outputs. An input is never replaced
    #[arg(long)]
    pub force: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write an index workbook, with a row a table
    #[arg(long, value_name = "FILE.xlsx")]
    pub summary: Option<PathBuf>,
    /// How many threads to use [default: one a core, or two when workbooks are written]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Run again each time an input is saved
    #[arg(long)]
    pub watch: bool,

    #[command(flatten)]
    pub reading: Reading,
    /// Write the Questions sheet even with nothing to ask, or when a block is only nearly a table
    #[arg(long, help_heading = "Reading")]
    ask: bool,

    /// Replace wrong results with live formulas, in the copy
    #[arg(long, help_heading = "Auditing")]
    pub fix: bool,
    /// Replace every pasted result too
    #[arg(long, help_heading = "Auditing")]
    pub relink: bool,
    /// Silence a rule
    #[arg(long, value_name = "RULE", value_delimiter = ',', help_heading = "Auditing")]
    ignore: Vec<String>,
    /// Exit with status 1 on warnings too
    #[arg(long, help_heading = "Auditing")]
    pub strict: bool,
}

#[derive(Args)]
pub struct Compare {
    /// The earlier revision
    pub old: PathBuf,
    /// The later revision
    pub new: PathBuf,
    /// Also write a workbook, with a waterfall chart for each result
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Replace an existing output. An input is never replaced
    #[arg(long)]
    pub force: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub reading: Reading,
}

// What settles how a sheet is read and computed. A doc comment would become the commands' own.
#[derive(Args)]
pub struct Reading {
    /// The language of what is written [default: the sheet's]
    #[arg(long)]
    pub lang: Option<Language>,
    /// Read options from a TOML file, or from the Questions sheet of a workbook
    #[arg(long, value_name = "FILE")]
    pub settings: Option<PathBuf>,

    /// How many equipments share the stock
    #[arg(long, value_name = "N", help_heading = PARAMETERS)]
    fleet: Option<u64>,
    /// The wait for a spare: p·TAT, or the true mean [default: stockout]
    #[arg(long, help_heading = PARAMETERS)]
    model: Option<WaitModel>,
    /// One repairer serves all the units of an item
    #[arg(long, help_heading = PARAMETERS)]
    single_repairer: bool,
    /// Leave out a log's open and bad rows, and say how many
    #[arg(long, help_heading = PARAMETERS)]
    skip_bad_rows: bool,
    /// The highest stock-out risk, as 1% or 0.01
    #[arg(long, value_name = "RISK", value_parser = fraction, help_heading = PARAMETERS)]
    max_risk: Option<f64>,
    /// For a network, the most backorders of all its sites together
    #[arg(long, value_name = "X", help_heading = PARAMETERS)]
    max_backorders: Option<f64>,
    /// The availability target, as 97% or 0.97
    #[arg(long, value_name = "TARGET", value_parser = fraction, help_heading = PARAMETERS)]
    availability: Option<f64>,
    /// The most to spend, in the unit of the prices
    #[arg(long, value_name = "AMOUNT", help_heading = PARAMETERS)]
    budget: Option<f64>,
    /// The confidence of two-sided bounds [default: 90%]
    #[arg(long, value_name = "LEVEL", value_parser = fraction, help_heading = PARAMETERS)]
    confidence: Option<f64>,
    /// Recommend for each item the least stock that has this chance of not running out
    #[arg(long, value_name = "LEVEL", value_parser = fraction, help_heading = PARAMETERS)]
    item_confidence: Option<f64>,
    /// The law of a demand that comes from records [default: negative-binomial]
    #[arg(long, value_name = "LAW", help_heading = PARAMETERS)]
    demand_law: Option<Law>,
    /// How many of the latest periods the back-test holds out [default: a third]
    #[arg(long, value_name = "N", help_heading = PARAMETERS)]
    holdout: Option<usize>,
    /// How many histories to simulate [default: until the usual precision]
    #[arg(long, value_name = "N", help_heading = PARAMETERS)]
    runs: Option<u64>,
    /// The seed of the simulation
    #[arg(long, value_name = "N", default_value = "1", help_heading = PARAMETERS)]
    seed: u64,

    /// Name a column: "Waiting=tat", "Waiting=tat (days)", "Stock!F5=stock", "Notes=ignore" or "Lead time=confirm"
    #[arg(long, value_name = "HEADING=FIELD", value_parser = mapping, help_heading = "Reading")]
    map: Vec<(String, String)>,
    /// The kind of table, where two fit
    #[arg(long, value_parser = PossibleValuesParser::new(Kind::names()), help_heading = "Reading")]
    kind: Option<String>,
    /// Whether the day or the month comes first, where the dates do not show it
    #[arg(long, value_name = "ORDER", help_heading = "Reading")]
    dates: Option<Dates>,
    /// The decimal mark, where a number such as 1,500 does not show it
    #[arg(long, value_name = "MARK", help_heading = "Reading")]
    decimal: Option<Decimal>,
}

const PARAMETERS: &str = "Parameters, which beat the sheet's own cells";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    En,
    Fr,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum WaitModel {
    Stockout,
    Backorder,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Law {
    NegativeBinomial,
    Poisson,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Dates {
    #[value(alias = "day-first")]
    Dmy,
    #[value(alias = "month-first")]
    Mdy,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

impl From<Language> for Lang {
    fn from(language: Language) -> Self {
        match language {
            Language::En => Self::En,
            Language::Fr => Self::Fr,
        }
    }
}

impl Common {
    pub fn options(&self) -> Options {
        Options {
            fix: self.fix,
            relink: self.relink,
            ignore: self.ignore.clone(),
            ask: self.ask,
            ..self.reading.options()
        }
    }
}

impl Reading {
    pub fn options(&self) -> Options {
        Options {
            lang: self.lang.map(Lang::from),
            fleet: self.fleet,
            model: self
                .model
                .map(|model| if model == WaitModel::Backorder { Model::Backorder } else { Model::Stockout }),
            single_repairer: self.single_repairer,
            skip_bad_rows: self.skip_bad_rows,
            max_risk: self.max_risk,
            max_backorders: self.max_backorders,
            availability: self.availability,
            budget: self.budget,
            confidence: self.confidence,
            item_confidence: self.item_confidence,
            demand_law: self
                .demand_law
                .map(|law| if law == Law::Poisson { DemandLaw::Poisson } else { DemandLaw::NegativeBinomial }),
            holdout: self.holdout,
            runs: self.runs,
            seed: self.seed,
            // The first match wins, and what is typed comes after a settings file.
            map: self.map.iter().rev().cloned().collect(),
            kind: self.kind.clone(),
            dates: self
                .dates
                .map(|order| if order == Dates::Dmy { DateOrder::DayFirst } else { DateOrder::MonthFirst }),
            decimal: self
                .decimal
                .map(|mark| if mark == Decimal::Comma { DecimalMark::Comma } else { DecimalMark::Point }),
            ..Options::default()
        }
    }
}

/// A number above 1 can only be a percentage. 1 itself could be either.
fn fraction(text: &str) -> Result<f64, String> {
    let digits = text.trim().trim_end_matches('%').trim().replace(',', ".");
    let number: f64 = digits.parse().map_err(|_| "write it as 97% or 0.97")?;
    let fraction =
        if text.contains('%') || number > 1.0 { format!("{number}e-2").parse().unwrap_or(0.0) } else { number };
    if fraction > 0.0 && fraction < 1.0 {
        Ok(fraction)
    } else {
        Err("it must be above 0 and under 100 %, written as 1% or 0.01".to_owned())
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.trim_end_matches('s').parse().ok().and_then(|seconds: f64| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .map(|seconds| seconds.min(Duration::from_secs(1 << 30)))
        .ok_or_else(|| "give a number of seconds, such as 10 or 0.5".to_owned())
}

fn mapping(text: &str) -> Result<(String, String), String> {
    let (heading, field) = text.rsplit_once('=').ok_or("write it as HEADING=FIELD, such as \"Waiting=tat\"")?;
    Ok((heading.trim().to_owned(), field.trim().to_owned()))
}
