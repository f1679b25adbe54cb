//! Reads a table's columns, and says what was doubtful about them.

use super::codes;
use super::column_cells::Cells;
use super::dates::{self, DateOrder};
use super::faults::{Fault, Refusal};
use super::field::{Counter, Field, Measure, NAME};
use super::header::HeaderColumn;
use super::language::Language;
use super::layout::Layout;
use super::products::ProductReader;
use super::reading::{Column, Reading};
use super::rules::{ASSUMED_UNIT, BAD_INPUT, COMPETING, DATE_ORDER, GUESSED_HEADING, TOLD_BY_FORMULA};
use super::scan::{IGNORE, Scan, holds_figure, sample};
use super::units::Unit;
use super::values::{BAD, Cleaning, Context, Raw, Values};
use super::vocabulary::{Level, Sense};
use super::{cell_units, doubtful_values, period_cells, remarks};
use crate::finding::Findings;
use crate::sheet::marks::Role;
use crate::sheet::{Area, At, FileFormat, Place, Value, column_name};
use crate::wording::{Lang, phrases, say, shortened};

pub struct ColumnReader<'a> {
    pub scan: &'a Scan<'a>,
    pub layout: &'a Layout,
    pub language: Language,
}

/// Gives the times that state no unit that of the others. With none, only the first is asked about. Returns a unit of
/// wear that they all have, whose figures are then read as they stand.
fn share_one_unit(inputs: &mut [HeaderColumn]) -> Option<Unit> {
    let mut times: Vec<&mut Sense> = inputs
        .iter_mut()
        .map(|headed| &mut headed.sense)
        .filter(|sense| sense.field.measure == Measure::Time)
        .collect();
    times.sort_by_key(|sense| sense.field.if_empty.is_some());
    let stated = times.iter().find_map(|sense| sense.unit);
    for sense in times.iter_mut().skip(usize::from(stated.is_none())) {
        sense.unit = sense.unit.or(stated).or(Some(Unit::Time(1.0)));
    }
    let wear = stated.filter(|unit| {
        matches!(unit, Unit::Wear { is_rate: false, size, .. } if *size < 2.0)
            && times.iter().all(|sense| sense.unit == stated)
    })?;
    times.iter_mut().for_each(|sense| sense.unit = Some(Unit::Time(1.0)));
    Some(wear)
}

impl<'a> ColumnReader<'a> {
    fn cells(&self) -> Cells<'a> {
        Cells { scan: self.scan, layout: self.layout }
    }

    pub fn read_into(&self, reading: &mut Reading, findings: &mut Findings) -> Context {
        let mut inputs = self.layout.header.inputs.clone();
        self.cells().prefer_distinct_names(&mut inputs);
        for headed in &mut inputs {
            self.cells().prefer_by_derivation(headed, findings);
            self.cells().prefer_what_formulas_read(headed, findings);
        }
        inputs.extend(self.editable(reading).into_iter().chain(self.unheaded_names()));
        let wear = reading.outline.schema.ages_share_a_unit.then(|| share_one_unit(&mut inputs)).flatten();
        let is_by_calendar = !inputs.iter().any(|headed| headed.sense.field.is_usually_in_hours);
        let allows_wear =
            reading.outline.schema.parameters.iter().any(|field| field.measure == Measure::Usage(Counter::Cycles));
        let mut context = Context { dates: self.date_order(&inputs, findings), allows_wear, ..Context::default() };
        for headed in &inputs {
            if let Some(periods) = &headed.periods {
                reading.inputs.columns.push(period_cells::read(self.scan, self.layout, headed, periods, findings.lang));
                continue;
            }
            let Some(mut column) = self.input(headed, is_by_calendar, context, findings.lang) else {
                reading.outline.empty_inputs.push((headed.sense.field, headed.col));
                continue;
            };
            column.values.unit = wear.filter(|_| column.values.field.measure == Measure::Time).or(column.values.unit);
            if let Some(Unit::Money(money)) = column.values.unit {
                context.money.get_or_insert(money);
            }
            reading.inputs.columns.push(column);
        }
        self.refuse_shifted_rows(reading, findings);
        for headed in &self.layout.header.results {
            let cells: Vec<Raw> = self.cells().places(headed.col).map(|place| Raw::shown(self.scan, place)).collect();
            let mut values = Values::read(self.scan, headed.sense, &cells, Context { unchecked: true, ..context });
            values.reads = self.sources(headed.col);
            // Typed figures that an input is worked out from are no result.
            let top = Place::new(reading.outline.sheet, reading.outline.rows[0], headed.col);
            let is_source = self.scan.book.cell(top).is_some_and(|cell| cell.formula.is_none())
                && reading.inputs.columns.iter().any(|input| input.values.does_read(top.sheet, Area::cell(top.at)));
            if !is_source && !values.faults.iter().any(|(_, fault)| *fault == Fault::HeadingUnit) {
                let is_weakly_named = headed.sense.level == Level::Weak;
                reading
                    .workings
                    .columns
                    .push(Column { is_weakly_named, ..Column::new(Some(headed.col), &headed.text, values) });
            }
        }
        context
    }

    /// In a CSV file, a separator inside a name pushes a figure past the last column.
    fn refuse_shifted_rows(&self, reading: &mut Reading, findings: &mut Findings) {
        let (header, grid) = (reading.outline.header, self.scan.grid(reading.outline.sheet));
        let past = |row: u32| grid.get(At::new(row, header.last.col + 1)).filter(|cell| !cell.is_blank());
        if self.scan.book.format != FileFormat::Text || header.rows().any(|row| past(row).is_some()) {
            return;
        }
        let shifted: Vec<usize> =
            (0..reading.count()).filter(|&item| past(reading.outline.rows[item]).is_some_and(holds_figure)).collect();
        let is_exception = shifted.len() < reading.count();
        for &item in shifted.iter().filter(|_| is_exception) {
            findings.add(
                &BAD_INPUT,
                Place::new(reading.outline.sheet, reading.outline.rows[item], header.last.col + 1),
                say!(findings.lang, SHIFTED),
            );
            reading.inputs.columns.iter_mut().filter(|column| column.values.field.measure.is_numeric()).for_each(
                |column| {
                    let width = column.width();
                    column.values.all[item * width..][..width].fill(BAD);
                },
            );
        }
    }

    fn sources(&self, col: u32) -> Vec<(usize, Area)> {
        self.scan.sources(self.cells().places(col).step_by(self.layout.body.rows.len().div_ceil(4).max(1)))
    }

    fn added(&self, field: &'static Field, col: u32, text: &str) -> HeaderColumn {
        HeaderColumn::new(col, text, Sense { field, level: Level::Strong, inverse: false, unit: None })
    }

    /// The input columns that an earlier run added.
    fn editable(&self, reading: &Reading) -> Vec<HeaderColumn> {
        let marks = self
            .scan
            .marks
            .iter()
            .filter(|mark| Some(mark.table) == reading.outline.marked_as && mark.role == Role::Editable);
        let headed = marks.filter(|mark| self.layout.header.input(&mark.key).is_none()).filter_map(|mark| {
            let field = reading
                .outline
                .schema
                .inputs
                .iter()
                .chain(&self.layout.added_inputs)
                .find(|field| field.key == mark.key)?;
            Some(self.added(field, mark.area.first.col, field.heading.of(self.language.lang())))
        });
        headed.collect()
    }

    /// With no heading for names, the first column of words gives them. That only changes how rows are called.
    fn unheaded_names(&self) -> Option<HeaderColumn> {
        let header = &self.layout.header;
        let field = header
            .schema
            .inputs
            .iter()
            .find(|field| field.key == NAME && field.optional && header.input(NAME).is_none())?;
        let margin = header.area.first.col.checked_sub(1).map(|col| (col, ""));
        let mut candidates =
            margin.into_iter().chain(header.unread.iter().map(|heading| (heading.col, heading.text.as_str())));
        let is_words =
            |col: u32| self.cells().places(col).take(20).all(|place| self.scan.words(place.sheet, place.at).is_some());
        candidates.find(|(col, _)| is_words(*col)).map(|(col, text)| self.added(field, col, text))
    }

    /// `None` for a column with nothing in it that the table can do without.
    fn input(&self, headed: &HeaderColumn, is_by_calendar: bool, context: Context, lang: Lang) -> Option<Column> {
        let (field, sheet) = (headed.sense.field, self.layout.header.sheet);
        let mut cells = self.cells().of(headed.col);
        let unit_column = cell_units::complete(self.scan, self.layout, headed, &mut cells);
        let is_empty = |raw: &Raw| raw.value.is_blank() && raw.not_evaluated.is_none();
        if cells.iter().all(is_empty) && !self.layout.header.schema.is_needed(field.key) {
            return None;
        }
        let mut values = Values::read(self.scan, headed.sense, &cells, context);
        let is_in_days = values.unit.is_none() && field.is_usually_in_days && is_by_calendar;
        if is_in_days {
            values = Values::read(self.scan, Sense { unit: Some(Unit::Time(24.0)), ..headed.sense }, &cells, context);
        }
        for (index, (raw, &row)) in cells.iter().zip(&self.layout.body.rows).enumerate() {
            if is_empty(raw) && !field.optional {
                values.refuse(index, Fault::Empty);
            } else if raw.at.row != row {
                let scale = values.scale;
                let cleaning = raw
                    .value
                    .number()
                    .map_or(Cleaning::Typed(raw.at, raw.value.clone()), |_| Cleaning::Scaled(raw.at, scale));
                values.cleaned.entry(index).or_insert(cleaning);
            }
        }
        if field.key == NAME || self.layout.key == Some(field) {
            self.pad_part_numbers(&cells, &mut values);
            values.faults.retain(|_| !field.optional);
        }
        values.reads = self.sources(headed.col);
        let mut column = Column::new(Some(headed.col), &headed.text, values);
        let findings = &mut Findings::new(lang);
        if column.values.faults.iter().any(|(_, fault)| *fault == Fault::HeadingUnit) {
            Fault::HeadingUnit.report(
                findings,
                self.cells().heading_place(headed.col),
                field,
                &headed.text,
                &Value::Empty,
            );
            column.unsettle();
        } else if let Some(rival) =
            headed.rivals.iter().find(|rival| self.cells().disagreements(&column.values, rival, context) > 0)
        {
            let [one, other] = [headed, rival].map(|headed| shortened(&headed.text));
            let place = self.cells().heading_place(rival.col);
            let message = say!(
                findings.lang,
                COMPETE,
                one,
                column_name(headed.col),
                other,
                field.heading.of(findings.lang),
                place.at
            );
            findings.add(&COMPETING, place, message).ask().covers = vec![self.cells().heading_place(headed.col)];
            column.unsettle();
        } else {
            column.refusals =
                Refusal::of_each(&column.values.faults, sheet, |index| (cells[index].at, cells[index].value.clone()));
            codes::settle(self.scan, self.layout.header.schema, sheet, &cells, &mut column.values, findings);
            self.doubt_heading(headed, &column.values, context, findings);
            let place = self.cells().heading_place(headed.col);
            if is_in_days {
                findings
                    .add(&ASSUMED_UNIT, place, say!(lang, IN_DAYS, shortened(&headed.text)))
                    .ask_or(place, format!("{} (weeks)", field.key));
            }
            if let Some(told) = self
                .scan
                .told_of(&headed.text, sheet)
                .filter(|told| headed.sense.level == Level::Strong && told.sense.field == field)
            {
                findings.add(&TOLD_BY_FORMULA, place, remarks::told(self.scan, told, lang));
            }
            // The stops of a log differ that much, and the items of a list seldom do.
            if matches!(field.measure, Measure::Time | Measure::Rate | Measure::Money)
                && self.layout.header.schema.inputs.iter().any(|field| field.is_usually_in_hours)
            {
                doubtful_values::far_off(&column.values, &cells, sheet, findings);
            }
            doubtful_values::failed_look_ups(self.scan, &column.values, &cells, sheet, findings);
            doubtful_values::stand_ins(&column.values, &cells, sheet, findings);
        }
        (column.is_weakly_named, column.unit_col) = (headed.sense.level == Level::Weak, unit_column);
        if matches!(field.measure, Measure::Time | Measure::Rate) {
            let is_input = |cell: Place| {
                cell.at.row < self.layout.body.rows[0]
                    || self.layout.header.inputs.iter().any(|other| other.col == cell.at.col)
            };
            let reader = ProductReader { scan: self.scan, is_known: &is_input };
            let factors = |item: usize| {
                reader.of_cell(Place { sheet, at: cells[item].at }).map_or(Vec::new(), |product| product.factors)
            };
            column.factors = sample(&(0..cells.len()).collect::<Vec<_>>()).map(|item| (item, factors(item))).collect();
        }
        column.doubts = std::mem::take(&mut findings.list);
        Some(column)
    }

    /// 7 under the format `000` is part 007.
    fn pad_part_numbers(&self, cells: &[Raw], values: &mut Values) {
        for (index, raw) in cells.iter().enumerate().filter(|(_, raw)| raw.format.decimals == Some(0)) {
            let cell = self.scan.book.cell(Place { sheet: self.layout.header.sheet, at: raw.at });
            let code = cell.map_or("", |cell| self.scan.book.number_format(cell));
            if let Some(number) =
                raw.value.number().filter(|_| code.len() > 1 && code.bytes().all(|digit| digit == b'0'))
            {
                values.all[index] = format!("{number:0width$}", width = code.len()).into();
                values.cleaned.insert(index, Cleaning::Typed(raw.at, raw.value.clone()));
            }
        }
    }

    fn doubt_heading(&self, headed: &HeaderColumn, values: &Values, context: Context, findings: &mut Findings) {
        let (header, field, lang) = (&self.layout.header, headed.sense.field, findings.lang);
        let is_of_events = header.schema.events.is_some();
        let is_a_guess = is_of_events && headed.sense.level == Level::Loose;
        if field.measure == Measure::Text && (field.key == NAME && !is_a_guess || field.is_incidental)
            || field.is_unused
            || headed.sense.level == Level::Mapped
        {
            return;
        }
        let holds_figures = |col: u32| {
            self.cells().places(col).take(20).any(|place| self.scan.book.cell(place).is_some_and(holds_figure))
        };
        let passed_over = header.unread.iter().find_map(|heading| {
            // A heading that only mentions the field, or names a result too, is accounted for as any other.
            let is_result = heading
                .senses
                .iter()
                .any(|sense| sense.level > Level::Loose && header.schema.results.contains(&sense.field));
            let is_rival = |sense: &&Sense| sense.field == field && sense.level > Level::Loose && !is_result;
            let sense = heading.senses.iter().find(is_rival).filter(|_| holds_figures(heading.col))?;
            Some(HeaderColumn::new(heading.col, &heading.text, *sense))
                .filter(|rival| self.cells().disagreements(values, rival, context) > 0)
        });
        let (heading, meaning) = (shortened(&headed.text), field.heading.of(lang).trim_end_matches(" (h)"));
        let in_minutes = headed.sense.unit == Some(Unit::Time(1.0 / 60.0));
        let meaning = format!("{meaning}{}", if in_minutes { " (minutes)" } else { "" });
        let meaning = if values.scale.inverse { say!(lang, RATE_OF, meaning) } else { meaning };
        let also_a_result = || {
            self.scan.vocabulary.senses(&headed.text).iter().any(|n| {
                n.level > headed.sense.level
                    && header.schema.results.contains(&n.field)
                    && n.field.measure == Measure::Money
            })
        };
        let message = match &passed_over {
            Some(other) => say!(lang, PREFERRED, heading, meaning, shortened(&other.text), field.key),
            None if headed.sense.level == Level::Loose || also_a_result() => {
                say!(lang, GUESSED, heading, meaning) + &field.hint(lang)
            }
            None => return,
        };
        let place = self.cells().heading_place(headed.col);
        let question = findings.add(&GUESSED_HEADING, place, message).ask();
        if let Some(other) = passed_over.map(|other| self.cells().heading_place(other.col)) {
            (question.other, question.covers) =
                (vec![(other, field.key.to_owned()), (place, IGNORE.to_owned())], vec![other]);
            question.only_if_it_matters = is_of_events && !is_a_guess;
        } else if !header.schema.is_needed(field.key) {
            question.other.push((place, IGNORE.to_owned()));
        }
    }

    /// From `--dates`, then from all the table's dates, then from the sheet's language.
    fn date_order(&self, inputs: &[HeaderColumn], findings: &mut Findings) -> Option<DateOrder> {
        let columns: Vec<u32> = inputs
            .iter()
            .filter(|headed| headed.sense.field.measure == Measure::Date)
            .map(|headed| headed.col)
            .collect();
        let cells = || {
            columns
                .iter()
                .flat_map(|&col| self.cells().places(col))
                .filter_map(|place| Some((place, &self.scan.book.cell(place)?.value)))
        };
        let (mut proofs, mut first_open) = (Vec::new(), None);
        for (place, date) in cells().filter_map(|(place, value)| Some((place, dates::parse(value.text()?)?))) {
            proofs.extend(date.evidence().filter(|order| !proofs.contains(order)));
            first_open = first_open.or(date.value(None).is_none().then_some(place));
        }
        let offset = self.scan.book.date_offset();
        let numbers = || cells().filter_map(|(place, value)| Some((place, value.number()?)));
        let could_be_swapped = |number: f64| dates::day_of_month(number + offset).is_some_and(|day| day <= 12);
        if !proofs.is_empty()
            && first_open.is_none()
            && numbers().count() >= 4
            && numbers().all(|(_, number)| could_be_swapped(number))
        {
            findings
                .add(&DATE_ORDER, numbers().next().map(|(place, _)| place), say!(findings.lang, HALF_CONVERTED))
                .ask();
        }
        match proofs[..] {
            _ if self.scan.hints.dates.is_some() => self.scan.hints.dates,
            [proven] => Some(proven),
            [] if self.language != Language::English && first_open.is_some() => {
                findings.add(&DATE_ORDER, first_open, say!(findings.lang, BY_LANGUAGE)).ask();
                Some(DateOrder::DayFirst)
            }
            _ => None,
        }
    }
}

phrases! {
    IN_DAYS: "“{0}” has no unit, and is read in days. Otherwise add its unit, such as “(weeks)”.",
        "« {0} » n'a pas d'unité, et est lu en jours. Sinon, ajoutez son unité, par exemple « (semaines) ».";
    COMPETE: "“{0}” (column {1}) and “{2}” both give {3}, and they differ. Rename one or ignore it, as with --map \"{2}=ignore\" or --map \"{4}=ignore\".",
        "« {0} » (colonne {1}) et « {2} » donnent tous deux {3}, et diffèrent. Renommez ou ignorez l'un d'eux, comme avec --map \"{2}=ignore\" ou --map \"{4}=ignore\".";
    PREFERRED: "“{0}” is read as {1}, and “{2}” is not used. To use that one, pass --map \"{2}={3}\".",
        "« {0} » est lu comme {1}, et « {2} » n'est pas utilisé. Pour utiliser ce dernier, passez --map \"{2}={3}\".";
    GUESSED: "“{0}” is read as {1}, which its words do not prove. Confirm it, say what it is, or ignore it, as with --map \"{0}=confirm\".",
        "« {0} » est lu comme {1}, ce que ses mots ne prouvent pas. Confirmez-le, dites ce qu'il est, ou ignorez-le, comme avec --map \"{0}=confirm\".";
    RATE_OF: "the rate that gives {0}", "le taux qui donne {0}";
    SHIFTED: "This row has more fields than the header, so its values may have moved. Put a name that holds the separator in quotes.",
        "Cette ligne a plus de champs que l'en-tête : ses valeurs ont pu se décaler. Mettez entre guillemets un nom qui contient le séparateur.";
    BY_LANGUAGE: "No date shows its order, so the day is taken to come first, as in the sheet's language. Otherwise pass --dates mdy.",
        "Aucune date ne montre son ordre : le jour est supposé venir d'abord, comme dans la langue de la feuille. Sinon, passez --dates mdy.";
    HALF_CONVERTED: "Every date cell falls on day 1 to 12, and every other date is text. Excel leaves this when it imports dates with day and month swapped. Check them against their source.",
        "Toutes les cellules de date tombent du 1 au 12, et les autres dates sont du texte. Excel laisse cela quand il importe des dates en inversant jour et mois. Vérifiez-les à la source.";
}
