//! The table of sites: which depot supplies which, and each one's share of the demand.

use super::fields::*;
use super::rules::BAD_SITE;
use crate::finding::{Findings, Severity};
use crate::recognise::field::{Counter, Field, NAME};
use crate::recognise::rules::NOT_MODELLED;
use crate::recognise::{Reading, folded, is_placeholder, member_key, plain_text, usage_chain};
use crate::sheet::Value;
use crate::tables::common::{ASSUMPTION, MISSING_INPUT};
use crate::tables::life::{MODIFIERS, Use};
use crate::tables::results::Prominence::{Added, Quiet};
use crate::tables::results::{Computed, Gap, Input, Results, every};
use crate::tables::{Context, pinned};
use crate::wording::{Lang, phrases, say, shortened};

/// What formulas call the table of sites.
pub const LINK: &str = "locations";

pub struct Sites<'a> {
    pub reading: &'a Reading,
    pub names: Vec<String>,
    /// The rows of the depots, and of the sites that have a fleet. A depot may be both.
    pub depots: Vec<usize>,
    pub operating: Vec<usize>,
    /// For each row, that of its depot. A depot's is its own.
    pub depot_of: Vec<usize>,
    pub fleets: Vec<Computed>,
    in_use: Vec<Computed>,
    used: Use<'a>,
}

/// A depot has no fleet to describe.
pub fn interpret(mut reading: Reading, _: &Context, _: &mut Findings) -> Reading {
    MODIFIERS.iter().for_each(|field| reading.allow_blanks(field.key, &[]));
    reading
}

pub fn compute(reading: &Reading, _: &Context, findings: &mut Findings) -> Results {
    let mut results = Results::of(reading);
    let Ok(sites) = Sites::read(reading, findings) else { return results };
    let used = sites.used.formula(reading.count()).map_or(String::new(), |used| format!("*{used}"));
    // The items' formulas are written for these suppliers, and for these sites having a fleet.
    let formula = |site: usize| {
        let formula = match sites.fleets[site] {
            Ok(0.0) => "IF(N(fleet)=0,0,NA())".to_owned(),
            _ => format!("IF(N(fleet)>0,fleet{used},NA())"),
        };
        (site, pinned::to(reading, site, [(&SUPPLIER, site)], &formula).into())
    };
    results.add(&IN_USE, Added, "", |site| sites.in_use[site]).formula.by_item =
        (0..reading.count()).map(formula).collect();
    results.add(&SHARE, Added, "fleet_in_use/SUM(all_fleet_in_use)", |site| sites.share(site));
    results.add_total(&ALL_IN_USE, Quiet, "SUM(all_fleet_in_use)", sites.all_in_use());
    results.add_total(&ALL_EQUIPMENTS, Quiet, "SUM(all_fleet)", sites.equipments());
    results
}

impl<'a> Sites<'a> {
    /// Fails if it is not known which depot supplies which site.
    pub fn read(reading: &'a Reading, findings: &mut Findings) -> Computed<Self> {
        let (all, lang) = (0..reading.count(), findings.lang);
        let names: Vec<String> =
            all.clone().map(|site| reading.name(site).unwrap_or_default().trim().to_owned()).collect();
        let keys = keys(reading, &names, findings)?;
        let depot_of = if reading.has(SUPPLIER.key) {
            suppliers(reading, &keys, findings)
        } else {
            inferred(reading, &names, findings)
        }?;
        let fleet = |site: usize| match Input::of(reading, &FLEET).at(site) {
            Err(Gap::Absent)
                if depot_of[site] == site && depot_of.iter().filter(|depot| **depot == site).count() > 1 =>
            {
                Ok(0.0)
            }
            Err(Gap::Absent) => Err(lacking(reading, &FLEET, site, findings)),
            fleet => fleet,
        };
        let fleets: Vec<Computed> = all.clone().map(fleet).collect();
        let operating: Vec<usize> = all.clone().filter(|site| fleets[*site] != Ok(0.0)).collect();
        if operating.is_empty() {
            findings.add(&MISSING_INPUT, reading.origin(FLEET.key), say!(lang, NO_FLEET));
            return Err(Gap::Bad);
        }
        let counter = [Counter::Distance, Counter::Cycles].into_iter().find(|of| !usage_chain(reading, *of).is_empty());
        let counter = counter.unwrap_or(Counter::Hours);
        let used = Use::of(reading, counter);
        used.check(reading, findings);
        let mut in_use = |site: usize| match (fleets[site]?, used.at(site)) {
            (0.0, _) => Ok(0.0),
            (_, Err(Gap::Absent)) => {
                let empty =
                    usage_chain(reading, counter).into_iter().find(|field| Input::of(reading, field).is_blank(site));
                Err(lacking(reading, empty.unwrap_or(&FLEET), site, findings))
            }
            (fleet, used) => Ok(fleet * used?),
        };
        let in_use = all.clone().map(&mut in_use).collect();
        let depots = all.filter(|depot| operating.iter().any(|site| depot_of[*site] == *depot)).collect();
        let sites = Self { reading, names, depots, operating, depot_of, fleets, in_use, used };
        sites.check(findings);
        Ok(sites)
    }

    fn check(&self, findings: &mut Findings) {
        let (reading, lang, shipping) = (self.reading, findings.lang, Input::of(self.reading, &SHIPPING));
        let has_network = self.operating.iter().any(|site| self.depot_of[*site] != *site);
        for (site, name) in self.names.iter().map(|name| shortened(name)).enumerate() {
            let (is_depot, is_operating) = (self.depot_of[site] == site, self.operating.contains(&site));
            if !is_operating && !self.depots.contains(&site) {
                findings.add(&ASSUMPTION, reading.place(NAME, site), say!(lang, IDLE, name));
            } else if has_network && self.stands_alone(site) {
                findings.add(&ASSUMPTION, reading.place(SUPPLIER.key, site), say!(lang, ALONE, name)).ask();
            } else if is_depot && shipping.at(site).is_ok_and(|hours| hours > 0.0) {
                findings.add(&NOT_MODELLED, reading.place(SHIPPING.key, site), say!(lang, DEPOTS_SHIPPING, name)).ask();
            } else if !is_depot && shipping.is_given() && shipping.is_blank(site) {
                lacking(reading, &SHIPPING, site, findings);
            }
        }
    }

    /// It has a fleet, no supplier, and supplies no other.
    pub fn stands_alone(&self, depot: usize) -> bool {
        self.supplied_by(depot).eq([depot])
    }

    /// The operating sites that draw on a depot.
    pub fn supplied_by(&self, depot: usize) -> impl Iterator<Item = usize> {
        self.operating.iter().copied().filter(move |site| self.depot_of[*site] == depot)
    }

    pub fn all_in_use(&self) -> Computed {
        Ok(every(self.in_use.iter().copied())?.iter().sum())
    }

    pub fn equipments(&self) -> Computed {
        Ok(every(self.fleets.iter().copied())?.iter().sum())
    }

    pub fn share(&self, site: usize) -> Computed {
        Ok(self.in_use[site]? / self.all_in_use()?)
    }

    /// The inputs that give each site's use, if there are any.
    pub fn usage(&self, lang: Lang) -> Option<String> {
        self.used.described(self.reading, lang)
    }

    /// A field of one site.
    pub fn own(&self, field: &'static Field, site: usize) -> &'static Field {
        field.of_member(&self.names[site])
    }
}

fn lacking(reading: &Reading, field: &Field, site: usize, findings: &mut Findings) -> Gap {
    let (lang, name) = (findings.lang, shortened(&reading.title(site)));
    findings.add(&MISSING_INPUT, reading.place(field.key, site), say!(lang, NO_VALUE, name, field.name(lang)));
    Gap::Bad
}

fn keys(reading: &Reading, names: &[String], findings: &mut Findings) -> Computed<Vec<String>> {
    let keys: Vec<String> = names.iter().map(|name| member_key(name)).collect();
    let checked = |(site, key): (usize, &String)| {
        let message = match keys[..site].iter().position(|earlier| earlier == key) {
            _ if key.is_empty() => say!(findings.lang, UNNAMED),
            Some(first) => say!(findings.lang, REPEATED, shortened(&names[site]), reading.place(NAME, first).at),
            None => return Ok(key.clone()),
        };
        findings.add(&BAD_SITE, reading.place(NAME, site), message);
        Err(Gap::Bad)
    };
    every(keys.iter().enumerate().map(checked))
}

fn suppliers(reading: &Reading, keys: &[String], findings: &mut Findings) -> Computed<Vec<usize>> {
    let (column, lang) = (Input::of(reading, &SUPPLIER), findings.lang);
    let mut refuse = |site: usize, message: String| {
        findings.add(&BAD_SITE, reading.place(SUPPLIER.key, site), message);
        Gap::Bad
    };
    let mut supplier = |site: usize| {
        let text = plain_text(column.value(site));
        let known = keys.iter().position(|key| *key == member_key(&text));
        match column.value(site) {
            Value::Error(_) => Err(Gap::Bad),
            _ if known.is_none() && (is_placeholder(&text) || ["0", "aucun", "néant"].contains(&text.trim())) => {
                Ok(None)
            }
            _ => known.map(Some).ok_or_else(|| refuse(site, say!(lang, UNKNOWN, shortened(&text)))),
        }
    };
    let suppliers = every((0..keys.len()).map(&mut supplier))?;
    let is_in_a_loop =
        |site: usize| std::iter::successors(suppliers[site], |up| suppliers[*up]).take(keys.len()).any(|up| up == site);
    let has_loop = (0..keys.len()).any(is_in_a_loop);
    let name = |site: usize| shortened(&reading.title(site));
    let depot = |site: usize| match suppliers[site].map(|up| (up, suppliers[up])) {
        _ if is_in_a_loop(site) => Err(refuse(site, say!(lang, LOOP, name(site)))),
        Some((up, Some(top))) if !has_loop => {
            Err(refuse(site, say!(lang, THIRD_LEVEL, name(site), name(up), name(top))))
        }
        supplier => Ok(supplier.map_or(site, |(up, _)| up)),
    };
    every((0..keys.len()).map(depot))
}

/// With no column of suppliers, the one site that has no fleet supplies the others.
fn inferred(reading: &Reading, names: &[String], findings: &mut Findings) -> Computed<Vec<usize>> {
    let (fleet, lang) = (Input::of(reading, &FLEET), findings.lang);
    match (0..names.len()).filter(|site| fleet.or(*site, 0.0) == Ok(0.0)).collect::<Vec<_>>()[..] {
        [] => {
            findings.add(&ASSUMPTION, reading.origin(""), say!(lang, NO_DEPOT)).ask();
            Ok((0..names.len()).collect())
        }
        [depot] => {
            let finding =
                findings.add(&ASSUMPTION, reading.place(NAME, depot), say!(lang, ONLY_DEPOT, shortened(&names[depot])));
            finding.severity = Severity::Note;
            if !["depot", "centr", "hub"].iter().any(|word| folded(&names[depot]).contains(word)) {
                finding.ask();
            }
            Ok(vec![depot; names.len()])
        }
        [_, second, ..] => {
            findings.add(&BAD_SITE, reading.place(NAME, second), say!(lang, SEVERAL_DEPOTS));
            Err(Gap::Bad)
        }
    }
}

phrases! {
    UNNAMED: "This site has no name. Give it the one that heads its stock column.", "Ce site n'a pas de nom. Donnez-lui celui de sa colonne de stock.";
    REPEATED: "The site “{0}” is already listed in {1}. Keep one row, or rename one of them.", "Le site « {0} » figure déjà en {1}. Gardez une seule ligne, ou renommez l'une des deux.";
    UNKNOWN: "No site is called “{0}”. Correct the name or add its row. For a depot, leave this cell empty.",
        "Aucun site ne s'appelle « {0} ». Corrigez le nom ou ajoutez sa ligne. Pour un dépôt, laissez cette cellule vide.";
    LOOP: "The suppliers of “{0}” lead back to it. Empty the depot's cell in this column.", "Les fournisseurs de « {0} » ramènent à lui. Videz la cellule du dépôt dans cette colonne.";
    THIRD_LEVEL: "“{0}” is supplied by “{1}”, which is supplied by “{2}”. Only two levels are modelled. Have “{2}” supply it, or make “{1}” a depot.",
        "« {0} » est approvisionné par « {1} », lui-même approvisionné par « {2} ». Seuls deux niveaux sont modélisés. Faites-le approvisionner par « {2} », ou faites de « {1} » un dépôt.";
    SEVERAL_DEPOTS: "Several sites have no fleet, so the depot is not known. Add a column “Supplied by”.", "Plusieurs sites n'ont pas de parc : le dépôt n'est pas connu. Ajoutez une colonne « Approvisionné par ».";
    NO_DEPOT: "No column says who supplies whom, so each site is taken to stock alone. Otherwise add a column “Supplied by”, and a row for the depot.",
        "Aucune colonne ne dit qui approvisionne qui : chaque site est supposé stocker seul. Sinon, ajoutez une colonne « Approvisionné par », et une ligne pour le dépôt.";
    ONLY_DEPOT: "“{0}” has no fleet, and is taken to supply all the other sites. Otherwise add a column “Supplied by”.",
        "« {0} » n'a pas de parc, et est supposé approvisionner tous les autres sites. Sinon, ajoutez une colonne « Approvisionné par ».";
    NO_VALUE: "The site “{0}” has no value for “{1}”. Type it.", "Le site « {0} » n'a pas de valeur pour « {1} ». Saisissez-la.";
    NO_FLEET: "No site has a fleet. Fill in a column “Fleet size”.", "Aucun site n'a de parc. Remplissez une colonne « Nombre d'équipements ».";
    IDLE: "“{0}” has no fleet and supplies none, so its stock counts in the cost and serves no one.", "« {0} » n'a pas de parc et n'en approvisionne aucun : son stock compte dans le coût et ne sert à personne.";
    ALONE: "“{0}” has no supplier, so it stocks alone and waits a depot's TAT for its repairs. Name its depot, or confirm.",
        "« {0} » n'a pas de fournisseur : il stocke seul et attend ses réparations le TAT d'un dépôt. Indiquez son dépôt, ou confirmez.";
    DEPOTS_SHIPPING: "“{0}” has no supplier, so its shipping time is not used. If its repairs travel, count that in the TAT. Then confirm.",
        "« {0} » n'a pas de fournisseur : son délai d'expédition n'est pas utilisé. Si ses réparations voyagent, comptez-le dans le TAT. Puis confirmez.";
}
