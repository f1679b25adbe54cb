//! Moves new sheets from the donor into a workbook, and writes their cells.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::cells::{self, Markup, bounds, fits};
use super::chart::TEXT_GUARD;
use super::donor::{self, Features, MAX_HEIGHT};
use super::opc::Relationships;
use super::package::{Package, Part};
use super::planned::Planned;
use super::schema::WORKSHEET;
use super::sink::Sink;
use super::styles::Styles;
use super::workbook::Host;
use super::xml::Element;
use super::{Result, chart_part, highlights};
use crate::sheet::plan::{NewSheet, in_order};
use crate::sheet::style::Style;
use crate::sheet::{At, MAX_ROWS, quoted_sheet};

/// Excel repairs a sheet that has more. The cells past the limit keep their text.
const MAX_LINKS: usize = 65_530;

pub fn add_sheets(host: &mut Host, sheets: &[NewSheet], features: Features) -> Result<()> {
    if sheets.is_empty() {
        return Ok(());
    }
    let planned: Vec<_> = sheets.iter().map(Planned::new).collect();
    let bytes = donor::build(&planned, features)?;
    let donor = Package::open(&bytes)?;
    let names = donor.tree("xl/workbook.xml")?;
    host.vacate(sheets.iter().map(|sheet| sheet.name.as_str()))?;
    for (position, planned) in planned.iter().enumerate() {
        let source = format!("xl/worksheets/sheet{}.xml", position + 1);
        let index = Graft { host, donor: &donor, planned }.sheet(&source, features)?;
        for name in names.all("definedNames").flat_map(|list| &list.children) {
            if name.number("localSheetId") == Some(position) {
                host.define(name.clone().with("localSheetId", index));
            }
        }
    }
    Ok(())
}

struct Graft<'a, 'b> {
    host: &'a mut Host<'b>,
    donor: &'a Package<'a>,
    planned: &'a Planned<'a>,
}

impl Graft<'_, '_> {
    /// Returns the index of the sheet in the workbook.
    fn sheet(&mut self, source: &str, features: Features) -> Result<usize> {
        let plan = self.planned.sheet;
        let part = self.host.free_name("worksheets/sheet");
        let index = self.host.list_sheet(&plan.name, &part);
        let mut sheet = Element::parse(&self.text(source)?, source)?;
        if let Some(view) = sheet.section("sheetViews", WORKSHEET).child_mut("sheetView") {
            // Two selected sheets form a group, and typing in one would overwrite the other.
            view.unset("tabSelected");
            if index == self.host.active_sheet() {
                view.set("tabSelected", 1);
            }
        }
        let used = bounds(self.planned.cells.iter().map(|cell| cell.at)).filter(|area| fits(area.last));
        sheet.section("dimension", WORKSHEET).set("ref", used.unwrap_or_default());
        cells::merge(&mut sheet, &plan.merged);
        highlights::replace(&mut sheet, &plan.highlights, &mut self.host.styles);
        let mut links = self.linked_parts(source, &part)?;
        self.hyperlinks(&mut sheet, &mut links, features);
        self.host.package.put_relationships(&links);

        let mut sink = Sink::start(part.clone(), &sheet);
        write_rows(&mut sink, self.planned, &mut self.host.styles)?;
        self.host.package.put(&part, sink.finish(&sheet)?);
        Ok(index)
    }

    fn text(&self, source: &str) -> Result<String> {
        Ok(self.host.dialect.translate(&self.donor.text(source)?).replace(TEXT_GUARD, ""))
    }

    /// Copies all that the donor's part `source` leads to, and returns the same relationships for `owner`.
    fn linked_parts(&mut self, source: &str, owner: &str) -> Result<Relationships> {
        let mut links = Relationships::empty(owner);
        for link in self.donor.relationships(source)?.links() {
            let part = self.host.free_name(&format!("{0}s/{0}", link.kind));
            let mut root = Element::parse(&self.text(&link.part)?, &link.part)?;
            match link.kind.as_str() {
                "chart" => chart_part::spell_out_defaults(&mut root),
                "table" => self.add_column_styles(&mut root),
                _ => {}
            }
            self.host.package.put(&part, Part::Text(root.document()));
            self.host.package.types.set(&part, &self.donor.types.of(&link.part).unwrap_or_default());
            let further = self.linked_parts(&link.part, &part)?;
            self.host.package.put_relationships(&further);
            links.add(&link.id, &self.host.dialect.relationship(&link.kind), &part);
        }
        Ok(links)
    }

    /// Makes the rows that the user adds to a table look like its last one.
    fn add_column_styles(&mut self, table: &mut Element) {
        let area = table.get("ref").unwrap_or_default();
        let object = self.planned.sheet.table_objects.iter().find(|object| object.area.to_string() == area);
        if let (Some(object), Some(columns)) = (object, table.child_mut("tableColumns")) {
            for (column, col) in columns.children.iter_mut().zip(object.area.columns()) {
                if let Some(cell) = self.planned.cell(At::new(donor::last_data_row(object), col)) {
                    column.set("dataDxfId", self.host.styles.table_column(&cell.style));
                }
            }
        }
    }

    fn hyperlinks(&self, sheet: &mut Element, links: &mut Relationships, features: Features) {
        let plan = self.planned.sheet;
        let inner = in_order(&plan.links, |link| link.0);
        let outer = if features == Features::All { in_order(&plan.file_links, |link| link.0) } else { Vec::new() };
        let anchor = |at: At| Element::new("hyperlink").with("ref", at);
        let inner = inner.into_iter().filter(|(at, _, target)| fits(*at) && fits(*target));
        let inner =
            inner.map(|(at, name, target)| anchor(*at).with("location", format!("{}!{target}", quoted_sheet(name))));
        let outer = outer.into_iter().filter(|(at, _)| fits(*at)).map(|(at, address)| {
            let id = format!("link{at}");
            links.add_external(&id, &self.host.dialect.relationship("hyperlink"), &as_uri(address));
            anchor(*at).with("r:id", id)
        });
        let all: Vec<_> = inner.chain(outer).take(MAX_LINKS).collect();
        if !all.is_empty() {
            sheet.section("hyperlinks", WORKSHEET).children = all;
        }
    }
}

fn write_rows(sink: &mut Sink, planned: &Planned, styles: &mut Styles) -> Result<()> {
    let heights = planned.sheet.heights.iter().filter(|(row, height)| *row < MAX_ROWS && *height >= 0.0);
    let mut heights = heights.copied().collect::<BTreeMap<_, _>>().into_iter().peekable();
    let mut rows = planned.cells.chunk_by(|one, other| one.at.row == other.at.row).peekable();
    // A column mostly keeps its style from row to row, and comparing is cheaper than hashing.
    let mut above: [Option<(&Style, u32)>; 32] = [None; 32];
    let markup = Markup("");
    loop {
        let next = [rows.peek().map(|cells| cells[0].at.row), heights.peek().map(|(row, _)| *row)];
        let Some(row) = next.into_iter().flatten().min() else { return Ok(()) };
        markup.start_row(&mut sink.xml, row);
        if let Some((_, height)) = heights.next_if(|(other, _)| *other == row) {
            _ = write!(sink.xml, " ht=\"{}\" customHeight=\"1\"", height.min(MAX_HEIGHT));
        }
        sink.xml.push('>');
        for cell in rows.next_if(|cells| cells[0].at.row == row).unwrap_or_default() {
            let slot = &mut above[cell.at.col as usize % 32];
            let known = slot.filter(|(style, _)| **style == cell.style);
            let (_, style) = *slot.insert(known.unwrap_or_else(|| (&cell.style, styles.own(&cell.style))));
            markup.planned(&mut sink.xml, cell.at, style, &cell.content)?;
        }
        markup.end_row(&mut sink.xml);
        sink.drain()?;
    }
}

/// `address` is a URL, or a path that is absolute or relative to the workbook.
fn as_uri(address: &str) -> String {
    let is_url = address.contains("://");
    let path = address.replace('\\', "/");
    let scheme = match path.as_bytes() {
        _ if is_url => "",
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        [_, b':', b'/', ..] => "file:///",
        _ => "",
    };
    let mut uri = scheme.to_owned();
    for character in path.chars() {
        let is_reserved = "%#?".contains(character) || (character == ':' && scheme.is_empty());
        if character.is_ascii_control() || " \"<>[]^`{|}".contains(character) || (is_reserved && !is_url) {
            _ = write!(uri, "%{:02X}", u32::from(character));
        } else {
            uri.push(character);
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::as_uri;

    #[test]
    fn paths_become_uris() {
        assert_eq!(as_uri("sub\\lot #2 à 5%.xlsx"), "sub/lot%20%232%20à%205%25.xlsx");
        assert_eq!(as_uri("C:\\a b\\c.xlsx"), "file:///C:/a%20b/c.xlsx");
        assert_eq!(as_uri("\\\\server\\share\\c.xlsx"), "file://server/share/c.xlsx");
        assert_eq!(as_uri("/a/c.xlsx"), "file:///a/c.xlsx");
        assert_eq!(as_uri("file:///a%20b/c.xlsx"), "file:///a%20b/c.xlsx");
    }
}
