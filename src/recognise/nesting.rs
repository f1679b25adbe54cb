//! Finds the tree of an indented list, by its levels or its parents, and the rows that only group others.

use std::collections::{HashMap, HashSet};

use super::field::{Field, Measure, NAME, NestingRoles};
use super::header::{Header, HeaderColumn};
use super::headings::Heading;
use super::layout::Layout;
use super::reading::Reading;
use super::rules::GUESSED_HEADING;
use super::scan::{Scan, plain_text};
use super::tree::{Above, DEEPEST, Tree, ancestors};
use super::vocabulary::{Level, Sense};
use super::words::{folded, generalised, is_placeholder, known_phrases, tokens};
use crate::finding::Findings;
use crate::sheet::{Area, At, Place};
use crate::wording::{phrases, say, shortened};

known_phrases! {
    FOR_ONE_PARENT: "nha|parent|assembly|assy|ensemble|père|higher|baugruppe";
    /// Flat lists have a “Qty per assembly” too.
    NEEDS_A_TREE: "nha|parent|père|higher";
    EITHER_WAY: "installed|fitted|installée|installé|montée|monté";
    FOR_THE_WHOLE: "total|totale|qpe|qps|qpei|end item|a/c|cumulative|cumulée|extended";
}

fn is_for_the_whole(heading: &str) -> bool {
    let words = tokens(heading);
    FOR_THE_WHOLE.are_in(&words) || generalised(&words).next().is_some() && !FOR_ONE_PARENT.are_in(&words)
}

/// `2`, `..2`, `L2`, `B`, or an outline number such as `1.3`.
fn depths(texts: &[String]) -> Vec<Option<usize>> {
    let letter = |text: &String| {
        if let &[letter @ b'a'..=b'h'] = text.as_bytes() { Some(usize::from(letter - b'a')) } else { None }
    };
    if texts.iter().all(|text| letter(text).is_some()) {
        return texts.iter().map(letter).collect();
    }
    let is_outline = texts.iter().any(|text| text.trim_matches('.').contains('.') && !text.ends_with(".0"));
    let depth = |text: &String| match text.trim_start_matches(['.', '-', '>', ' ', 'l', 'n']).trim_end_matches('.') {
        "" if !text.is_empty() => Some(text.len()),
        rest if is_outline => rest.split('.').map(|part| part.parse::<u32>().ok().map(|_| 1)).sum(),
        rest => rest.trim_end_matches(".0").parse().ok(),
    };
    texts.iter().map(depth).collect()
}

fn by_level(texts: &[String]) -> Vec<Above> {
    let depths = depths(texts);
    let (top, mut open) = (depths.iter().flatten().min().copied(), Vec::<(usize, usize)>::new());
    let above = |(index, depth): (usize, &Option<usize>)| {
        let Some(depth) = *depth else { return Above::Broken(NO_LEVEL) };
        open.retain(|(_, other)| *other < depth);
        let parent = open.last().filter(|(_, other)| other + 1 == depth).map(|(parent, _)| Above::Row(*parent));
        open.push((index, depth));
        if Some(depth) == top { Above::Nothing } else { parent.unwrap_or(Above::Broken(LEVEL_SKIPPED)) }
    };
    depths.iter().enumerate().map(above).collect()
}

fn by_parent(parents: &[String], keys: &[String]) -> Vec<Above> {
    let mut rows: HashMap<&str, Above> = HashMap::new();
    for (index, key) in keys.iter().enumerate() {
        rows.entry(key).and_modify(|row| *row = Above::Broken(TWO_PARENTS)).or_insert(Above::Row(index));
    }
    // Where every row has a parent, the one name that is no row is the equipment's.
    let mut unknown = parents.iter().filter(|parent| !rows.contains_key(parent.as_str()) || parent.is_empty());
    let top = unknown.next().filter(|first| unknown.all(|other| other == *first));
    let above = |parent: &String| match () {
        _ if parent.is_empty() || Some(parent) == top => Above::Nothing,
        _ => rows.get(parent.as_str()).copied().unwrap_or(Above::Broken(NO_PARENT)),
    };
    let mut all: Vec<Above> = parents.iter().map(above).collect();
    let is_in_a_loop = |index: &usize| ancestors(&all, *index).take(DEEPEST).any(|other| other == *index);
    (0..all.len())
        .filter(is_in_a_loop)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|index| all[index] = Above::Broken(LOOP));
    all
}

struct Finder<'a> {
    scan: &'a Scan<'a>,
    header: &'a Header,
    rows: Vec<u32>,
    /// The column whose empty cell makes a parent no item.
    life_col: u32,
    name_col: u32,
    units: Option<&'a HeaderColumn>,
}

impl Finder<'_> {
    fn text(&self, row: u32, col: u32) -> String {
        let value = self.scan.evaluator.value(Place::new(self.header.sheet, row, col)).unwrap_or_default();
        Some(folded(plain_text(&value).trim())).filter(|text| !is_placeholder(text)).unwrap_or_default()
    }

    fn texts(&self, col: u32) -> Vec<String> {
        self.rows.iter().map(|row| self.text(*row, col)).collect()
    }

    fn says_per_parent(&self) -> bool {
        self.units.is_some_and(|units| FOR_ONE_PARENT.are_in(&tokens(&units.text)))
    }

    fn tree(&self, col: u32, key_col: u32, above: Vec<Above>) -> Tree {
        let sheet = self.header.sheet;
        let reads = |col: u32, row: u32, other: u32| {
            let read = self.scan.sources([Place::new(sheet, row, col)]);
            let line = Area::new(At::new(other, self.header.area.first.col), At::new(other, self.header.area.last.col));
            read.iter().any(|(index, area)| *index == sheet && area.overlaps(line))
        };
        let pairs = || {
            above.iter().zip(&self.rows).filter_map(|(above, row)| {
                if let Above::Row(parent) = above { Some((self.rows[*parent], *row)) } else { None }
            })
        };
        let is_group = |&(parent, child): &(u32, u32)| {
            self.text(parent, self.life_col).is_empty() || reads(self.life_col, parent, child)
        };
        let mut groups: Vec<u32> = pairs().filter(is_group).map(|(parent, _)| parent).collect();
        groups.sort_unstable();
        groups.dedup();
        let multiplies = self.units.is_some_and(|units| {
            !is_for_the_whole(&units.text) && !pairs().take(4).any(|(parent, child)| reads(units.col, child, parent))
        });
        Tree { col, key_col, rows: self.rows.clone(), above, groups, multiplies }
    }

    /// A column of assemblies that are no rows only describes, unless the quantities are for one of them.
    fn of_parents(&self, parents: &HeaderColumn) -> Option<Tree> {
        let named = self.texts(parents.col);
        let others = self.header.unread.iter().map(|heading| heading.col).take(20);
        let matches = |col: &u32| {
            let keys: HashSet<String> = self.texts(*col).into_iter().filter(|key| !key.is_empty()).collect();
            named.iter().filter(|parent| keys.contains(*parent)).count()
        };
        let key_col = others.chain([self.name_col]).filter(|col| *col != parents.col).max_by_key(matches)?;
        let is_one = matches(&key_col) > 0 || self.says_per_parent() && parents.sense.level > Level::Weak;
        let mut above = by_parent(&named, &self.texts(key_col));
        if matches(&key_col) == 0 {
            above = named
                .iter()
                .map(|parent| if parent.is_empty() { Above::Nothing } else { Above::Broken(NO_PARENT) })
                .collect();
        }
        is_one.then(|| self.tree(parents.col, key_col, above))
    }

    /// A bare “Level” may be one of criticality or of maintenance.
    fn of_levels(&self, levels: &HeaderColumn) -> Option<Tree> {
        let tree = self.tree(levels.col, self.name_col, by_level(&self.texts(levels.col)));
        let is_indented = |row: &u32| {
            self.scan
                .words(self.header.sheet, At::new(*row, self.name_col))
                .is_some_and(|name| name.starts_with([' ', '.', '\u{a0}']))
        };
        (levels.sense.level > Level::Weak
            || !tree.groups.is_empty()
            || self.says_per_parent()
            || self.rows.iter().any(is_indented))
        .then_some(tree)
    }
}

/// Takes the rows that only group others out of the items. A column that makes no tree is left unread.
pub fn settle(scan: &Scan, layout: &mut Layout) {
    let Some(roles) = layout.header.schema.nesting else { return };
    let fields = [roles.parent, roles.level];
    if fields.iter().all(|field| layout.header.input(field.key).is_none())
        && take_outline(scan, layout, roles).is_none()
    {
        return;
    }
    prefer_whole_quantity(&mut layout.header, roles);
    let (header, area) = (&layout.header, layout.area());
    let is_life = |field: &&&Field| {
        header.schema.is_needed(field.key) && matches!(field.measure, Measure::Time | Measure::Rate | Measure::Chance)
    };
    let life = header.schema.inputs.iter().filter(is_life).find_map(|field| header.input(field.key));
    let name_col = header.input(NAME).map_or(area.first.col, |names| names.col);
    let mut finder = Finder {
        scan,
        header,
        rows: Vec::new(),
        life_col: life.map_or(name_col, |life| life.col),
        name_col,
        units: header.input(roles.units),
    };
    let is_in_tree = |row: &u32| {
        let is_placed = fields
            .iter()
            .filter_map(|field| header.input(field.key))
            .any(|headed| !finder.text(*row, headed.col).is_empty());
        let is_title = || header.input(roles.level.key).is_none() && layout.body.titles.contains(row);
        (is_placed || layout.body.rows.binary_search(row).is_ok() || is_title())
            && !layout.body.repeated_headers.contains(row)
    };
    finder.rows = (header.area.last.row + 1..=area.last.row).filter(is_in_tree).collect();
    let tree = header.input(roles.parent.key).and_then(|parents| finder.of_parents(parents));
    let tree = tree.or_else(|| finder.of_levels(header.input(roles.level.key)?));
    let Some(tree) = tree.filter(|tree| layout.body.rows.iter().any(|row| !tree.groups.contains(row))) else {
        let unused = layout.header.inputs.extract_if(.., |headed| fields.contains(&headed.sense.field));
        layout.header.unread.extend(unused.map(|headed| Heading::unknown(headed.col, headed.text)));
        return;
    };
    let (body, is_kept) = (&mut layout.body, |row: &u32| tree.groups.binary_search(row).is_err());
    for total in &mut body.total_rows {
        total.after = body.rows[..total.after].iter().filter(|row| is_kept(row)).count();
    }
    body.total_rows.retain(|total| is_kept(&total.row));
    [&mut body.rows, &mut body.titles, &mut body.partial_rows].into_iter().for_each(|rows| rows.retain(is_kept));
    layout.tree = Some(tree);
}

/// Takes for the levels one of the first columns in which every number such as 1.2 comes under its 1.
fn take_outline(scan: &Scan, layout: &mut Layout, roles: &NestingRoles) -> Option<()> {
    let (header, rows) = (&layout.header, layout.header.area.last.row + 1..=layout.area().last.row);
    let is_outline = |col: u32| {
        let cells = scan.grid(header.sheet).within(Area::column(col, *rows.start(), *rows.end())).take(2000);
        let (mut seen, mut children) = (HashSet::new(), 0);
        let mut texts = cells.map(|(_, cell)| plain_text(&cell.value).trim().trim_end_matches('.').to_owned());
        texts.all(|text| {
            let parent = text.rsplit_once('.').map(|(parent, _)| parent);
            children += usize::from(parent.is_some());
            text.split('.').all(|part| part.parse::<u8>().is_ok())
                && parent.is_none_or(|parent| seen.contains(parent))
                && {
                    seen.insert(text);
                    true
                }
        }) && children > 1
    };
    let names = header.input(NAME).map(|names| (names.col, &names.text));
    let mut columns = header.unread.iter().map(|heading| (heading.col, &heading.text)).chain(names);
    header.input(roles.units)?;
    let (col, text) = columns.find(|(col, _)| *col <= header.area.first.col + 2 && is_outline(*col))?;
    let levels =
        HeaderColumn::new(col, text, Sense { field: roles.level, level: Level::Strong, inverse: false, unit: None });
    layout.header.unread.retain(|heading| heading.col != col);
    layout.header.inputs.push(levels);
    Some(())
}

/// Quantities that may be for one parent and are not multiplied, or the reverse.
pub fn ask_about_quantities(layout: &Layout, reading: &Reading, findings: &mut Findings) {
    let Some(units) = layout.header.schema.nesting.and_then(|roles| layout.header.input(roles.units)) else { return };
    let words = tokens(&units.text);
    let is_indented =
        |item: usize| reading.name(item).is_some_and(|name| name.starts_with("  ") || name.starts_with(".."));
    let has_indents = !is_indented(0) && (0..reading.count().min(200)).filter(|item| is_indented(*item)).count() > 1;
    let phrase = match &layout.tree {
        _ if units.sense.level == Level::Mapped => return,
        None if NEEDS_A_TREE.are_in(&words) || has_indents && !is_for_the_whole(&units.text) => NO_TREE,
        Some(tree) if tree.multiplies && EITHER_WAY.are_in(&words) && !FOR_ONE_PARENT.are_in(&words) => MULTIPLIED,
        _ => return,
    };
    findings
        .add(
            &GUESSED_HEADING,
            reading.origin(units.sense.field.key),
            say!(findings.lang, phrase, shortened(&units.text)),
        )
        .ask();
}

/// Of a quantity for one parent and one for the whole equipment, the second needs no tree.
fn prefer_whole_quantity(header: &mut Header, roles: &NestingRoles) {
    let Some(units) = header.inputs.iter_mut().find(|headed| headed.sense.field.key == roles.units) else { return };
    if let [rival] = &units.rivals[..]
        && is_for_the_whole(&rival.text) != is_for_the_whole(&units.text)
    {
        let whole = if is_for_the_whole(&rival.text) { rival } else { &*units };
        *units = HeaderColumn { rivals: Vec::new(), ..whole.clone() };
    }
}

phrases! {
    NO_LEVEL: "“{0}” is no level. Type 1 for the top of the list, 2 for its parts, and so on.", "« {0} » n'est pas un niveau. Saisissez 1 pour le haut de la liste, 2 pour ses pièces, et ainsi de suite.";
    LEVEL_SKIPPED: "No row above this one is its parent, one level up from {0}. Add that row, or correct the level.",
        "Aucune ligne au-dessus n'est son parent, un niveau plus haut que {0}. Ajoutez cette ligne, ou corrigez le niveau.";
    NO_PARENT: "No row is called “{0}”. Add that parent with its quantity, or correct the name.", "Aucune ligne ne s'appelle « {0} ». Ajoutez ce parent avec sa quantité, ou corrigez le nom.";
    TWO_PARENTS: "Several rows are called “{0}”. Give each parent a name of its own.", "Plusieurs lignes s'appellent « {0} ». Donnez à chaque parent un nom distinct.";
    LOOP: "The parent “{0}” leads back to this row. Correct one parent of the loop.", "Le parent « {0} » ramène à cette ligne. Corrigez un des parents de la boucle.";
    NO_TREE: "“{0}” is read as the quantity in one equipment, since no column gives each row's level or parent. If it is for one parent, add a column “Indenture level”. Otherwise confirm.",
        "« {0} » est lu comme la quantité dans un équipement, car aucune colonne ne donne le niveau ou le parent de chaque ligne. S'il vaut pour un parent, ajoutez une colonne « Niveau de nomenclature ». Sinon, confirmez.";
    MULTIPLIED: "“{0}” is read as the quantity in one parent, and multiplied up the tree. If it is for a whole equipment, head it “Qty per equipment”. Otherwise confirm.",
        "« {0} » est lu comme la quantité dans un parent, et multiplié en remontant l'arborescence. S'il vaut pour un équipement entier, intitulez-le « Quantité par équipement ». Sinon, confirmez.";
}
