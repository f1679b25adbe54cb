//! The workbook being changed: its package, its list of sheets, its defined names and its styles.

use super::Result;
use super::opc::{Link, Relationships, folder_of};
use super::package::{Package, Part};
use super::schema::{self, Dialect};
use super::styles::Styles;
use super::xml::Element;
use crate::sheet::plan::MARK_PREFIX;
use crate::sheet::{DefinedName, formula};

const TYPE_PREFIX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";

pub struct Host<'a> {
    pub package: Package<'a>,
    pub styles: Styles,
    pub dialect: Dialect,
    pub root: Element,
    links: Relationships,
}

impl<'a> Host<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut package = Package::open(bytes)?;
        let main = package.relationships("")?.find("officeDocument");
        let part = main.map_or_else(|| "xl/workbook.xml".to_owned(), |link| link.part);
        let (root, mut links) = (package.tree(&part)?, package.relationships(&part)?);
        // Excel rebuilds a missing calculation chain, but offers to repair a stale one.
        if let Some(chain) = links.find("calcChain") {
            links.remove(&chain.id);
            package.remove(&chain.part);
        }
        let dialect = Dialect::of(root.attributes().map(|(_, value)| value));
        let styles = match links.find("styles").filter(|link| package.has(&link.part)) {
            Some(link) => package.tree(&link.part)?,
            None => Element::new("styleSheet").with("xmlns", dialect.translate(schema::MAIN)),
        };
        Ok(Self { package, styles: Styles::new(styles, dialect), dialect, root, links })
    }

    /// A name for a new part such as `charts/chart`, beside the workbook's own.
    pub fn free_name(&self, stem: &str) -> String {
        self.package.free_name(&format!("{}{stem}", folder_of(&self.links.owner)))
    }

    fn sheets(&self) -> &[Element] {
        self.root.child("sheets").map_or(&[], |sheets| &sheets.children)
    }

    pub fn sheet_index(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        self.sheets().iter().position(|sheet| sheet.get("name").is_some_and(|other| other.to_lowercase() == name))
    }

    pub fn sheet_link(&self, index: usize) -> Option<Link> {
        let (_, id) = self.sheets().get(index)?.attributes().find(|(key, _)| is_link_id(key))?;
        self.links.links().find(|link| link.id == id)
    }

    pub fn active_sheet(&self) -> usize {
        let view = self.root.child("bookViews").and_then(|views| views.child("workbookView"));
        view.and_then(|view| view.number("activeTab")).unwrap_or(0)
    }

    /// Removes the parts and the print names of the sheets with these names. They keep their place in the list.
    pub fn vacate<'n>(&mut self, names: impl Iterator<Item = &'n str>) -> Result<()> {
        let indices: Vec<_> = names.filter_map(|name| self.sheet_index(name)).collect();
        if indices.is_empty() {
            return Ok(());
        }
        let links: Vec<_> = indices.iter().filter_map(|&index| self.sheet_link(index)).collect();
        links.iter().for_each(|link| self.links.remove(&link.id));
        self.package.put_relationships(&self.links);
        self.package.remove_unused(links.into_iter().map(|link| link.part).collect())?;
        self.remove_names(|name| {
            name.number("localSheetId").is_some_and(|index| indices.contains(&index)) && starts_with(name, "_xlnm.")
        });
        Ok(())
    }

    /// Lists `part` as the sheet called `name`, last unless that name is listed already. Returns its index.
    pub fn list_sheet(&mut self, name: &str, part: &str) -> usize {
        let id = self.links.free_id();
        self.links.add(&id, &self.dialect.relationship("worksheet"), part);
        self.package.types.set(part, &format!("{TYPE_PREFIX}.worksheet+xml"));
        let index = self.sheet_index(name).unwrap_or_else(|| self.append_sheet());
        let sheet = &mut self.root.section("sheets", schema::WORKBOOK).children[index];
        let key = sheet.attributes().map(|(key, _)| key).find(|key| is_link_id(key)).unwrap_or("r:id").to_owned();
        sheet.set("name", name);
        sheet.set(&key, id);
        index
    }

    fn append_sheet(&mut self) -> usize {
        let last_id = self.sheets().iter().filter_map(|sheet| sheet.number::<u32>("sheetId")).max().unwrap_or(0);
        let mut sheet = Element::new("sheet").with("name", "").with("sheetId", u64::from(last_id) + 1);
        let namespace = self.dialect.translate(schema::RELATIONSHIPS);
        if self.root.get("xmlns:r").as_deref() != Some(&namespace) {
            sheet.set("xmlns:r", namespace);
        }
        self.root.section("sheets", schema::WORKBOOK).push(sheet);
        self.sheets().len() - 1
    }

    /// The formula of a name that is local to a sheet.
    pub fn local_name(&self, sheet: usize, name: &str) -> Option<String> {
        let is_it = |entry: &&Element| {
            entry.number("localSheetId") == Some(sheet)
                && entry.get("name").is_some_and(|it| it.eq_ignore_ascii_case(name))
        };
        Some(self.root.child("definedNames")?.children.iter().find(is_it)?.text().into_owned())
    }

    pub fn define(&mut self, name: Element) {
        self.root.section("definedNames", schema::WORKBOOK).push(name);
    }

    pub fn replace_marks(&mut self, marks: &[DefinedName]) {
        self.remove_names(|name| starts_with(name, MARK_PREFIX));
        marks.iter().for_each(|mark| self.define(entry(mark).with("hidden", 1)));
    }

    /// Defines a name, or gives another formula to the one that exists.
    pub fn set_name(&mut self, name: &DefinedName) {
        let is_it = |old: &&mut Element| {
            old.number("localSheetId") == name.scope && old.get("name").is_some_and(|text| text == name.name)
        };
        match self.root.child_mut("definedNames").and_then(|names| names.children.iter_mut().find(is_it)) {
            Some(old) => *old = std::mem::take(old).with_text(&name.formula),
            None => self.define(entry(name)),
        }
    }

    /// Any change breaks a signature, and Excel would call the file tampered with.
    pub fn remove_signatures(&mut self) -> Result<()> {
        let mut links = self.package.relationships("")?;
        let Some(origin) = links.find("origin") else { return Ok(()) };
        links.remove(&origin.id);
        self.package.put_relationships(&links);
        self.package.remove_unused(vec![origin.part])
    }

    fn remove_names(&mut self, is_stale: impl Fn(&Element) -> bool) {
        if let Some(names) = self.root.child_mut("definedNames") {
            names.children.retain(|name| !is_stale(name));
        }
        self.root.children.retain(|child| child.local_name() != "definedNames" || !child.children.is_empty());
    }

    /// `docProps/app.xml` stays as it is: Excel does not check its list of sheets.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.root.section("calcPr", schema::WORKBOOK).set("fullCalcOnLoad", 1);
        self.store_styles();
        self.stop_being_a_template();
        self.package.put(&self.links.owner, Part::Text(self.root.document()));
        self.package.put_relationships(&self.links);
        self.package.finish()
    }

    fn store_styles(&mut self) {
        let Some(xml) = self.styles.changed_document() else { return };
        let part = self.links.find("styles").map(|link| link.part).unwrap_or_else(|| {
            let usual = format!("{}styles.xml", folder_of(&self.links.owner));
            let part = if self.package.has(&usual) { self.free_name("styles") } else { usual };
            self.links.add(&self.links.free_id(), &self.dialect.relationship("styles"), &part);
            part
        });
        let content_type = format!("{TYPE_PREFIX}.styles+xml");
        if self.package.types.of(&part).as_ref() != Some(&content_type) {
            self.package.types.set(&part, &content_type);
        }
        self.package.put(&part, Part::Text(xml));
    }

    /// Excel refuses a template whose extension is that of a workbook.
    fn stop_being_a_template(&mut self) {
        let types = &mut self.package.types;
        if let Some(template) = types.of(&self.links.owner).filter(|it| it.contains(".template.")) {
            types.set(&self.links.owner, &template.replace(".template.", ".sheet."));
        }
    }
}

pub fn entry(DefinedName { name, scope, formula }: &DefinedName) -> Element {
    let entry = Element::new("definedName").with("name", name).with_text(&formula::stored(formula));
    scope.iter().fold(entry, |entry, index| entry.with("localSheetId", index))
}

fn is_link_id(key: &str) -> bool {
    key.ends_with(":id") && !key.starts_with("xmlns:")
}

fn starts_with(entry: &Element, prefix: &str) -> bool {
    entry
        .get("name")
        .is_some_and(|name| name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix)))
}
