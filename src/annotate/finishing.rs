//! Turns what was planned into a plan for the writer, with the marks that a later run will read.

use super::Annotation;
use crate::sheet::marks::{Mark, Origin, Role};
use crate::sheet::plan::{Content, Look, Plan};
use crate::sheet::transposition::Transposition;
use crate::sheet::{Workbook, fingerprint};

impl Annotation<'_> {
    pub fn into_plan(mut self, transposition: Option<&Transposition>) -> Plan {
        let is_rewritten = |sheet: usize| sheet < self.book.sheets.len() && self.own_sheets.contains_key(&sheet);
        // Only now is it known what the sheets of ours that the user reads will hold.
        if self.readers.links.iter().any(|(sheet, ..)| is_rewritten(*sheet)) || self.left_alone().next().is_some() {
            self.aftermath = self.aftermath(&|mark| !is_rewritten(mark.sheet));
        }
        let saved = std::mem::take(&mut self.aftermath.saved);
        self.save(saved);
        let (marks, moved) = (self.all_marks(), self.moved_names());
        let sheet_names: Vec<String> = marks.iter().map(|(mark, _)| self.sheet_name(mark.sheet).to_owned()).collect();
        let indices: Vec<usize> = self.own_sheets.keys().copied().collect();
        let mut plan = Plan {
            edits: self.edits.into_values().filter(|edit| !indices.contains(&edit.sheet)).collect(),
            new_sheets: self.own_sheets.into_values().collect(),
            names: [moved, self.names].concat(),
            marks: Vec::new(),
        };
        transposition.inspect(|transposition| transposition.plan(&mut plan));
        show_all_digits(self.book, &mut plan);
        for ((mut mark, is_local), name) in marks.into_iter().zip(sheet_names) {
            if let Some(index) = indices.iter().position(|sheet| *sheet == mark.sheet && mark.role == Role::Sheet) {
                mark.seal = fingerprint::of_planned(&plan.new_sheets[index], &mark.key);
            }
            mark.area = transposition.map_or(mark.area, |transposition| transposition.area(mark.sheet, mark.area));
            plan.marks.push(mark.written(&name, is_local));
        }
        plan
    }

    /// Each with whether it is local to its sheet.
    fn all_marks(&self) -> Vec<(Mark, bool)> {
        // What belongs to a table that is gone, or to a sheet that this run did not write again, stays marked as ours.
        let is_replaced = |mark: &Mark| match mark.role {
            Role::Sheet | Role::Kept | Role::TotalsSheet => {
                self.marks.iter().any(|new| new.sheet == mark.sheet && new.role.is_whole_sheet())
            }
            Role::Highlighted => true,
            _ => mark.origin == Origin::Inherited || self.mark_numbers.contains(&mark.table),
        };
        let all = || self.marks.iter().chain(self.old.iter().filter(|mark| !is_replaced(mark)));
        let is_local = |mark: &Mark| {
            let is_beside_table = all().any(|anchor| anchor.role == Role::Table && anchor.sheet == mark.sheet);
            mark.role != Role::TotalsSheet && (is_beside_table || !mark.role.is_labelled())
        };
        let originals =
            all().filter(|mark| mark.role == Role::Table).map(|mark| Mark { role: Role::Original, ..mark.clone() });
        all().map(|mark| (mark.clone(), is_local(mark))).chain(originals.map(|mark| (mark, false))).collect()
    }
}

/// Under “precision as displayed”, a format would round what our formulas hand on. `General` does not.
fn show_all_digits(book: &Workbook, plan: &mut Plan) {
    if !book.rounds_to_display {
        return;
    }
    let is_figure = |content: &Content, format: &str| content.value().text().is_none() && !format.contains(['y', 'h']);
    for cell in plan.new_sheets.iter_mut().flat_map(|sheet| &mut sheet.cells) {
        if is_figure(&cell.content, cell.style.number_format) {
            cell.style.number_format = "";
        }
    }
    for cell in plan.edits.iter_mut().flat_map(|edit| &mut edit.cells) {
        match &mut cell.look {
            Look::Own(style) if is_figure(&cell.content, style.number_format) => style.number_format = "",
            // With no format, it is a formula of the user's that follows a moved cell.
            Look::Like { number_format, .. }
                if !number_format.is_empty() && is_figure(&cell.content, number_format) =>
            {
                *number_format = crate::sheet::style::ALL_DIGITS;
            }
            _ => {}
        }
    }
}
