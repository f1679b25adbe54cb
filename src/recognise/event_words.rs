//! What the heading of a log's column says of it, in English, French, German, Spanish and Portuguese.
//!
//! Maintenance systems join and shorten words freely (`ACTFINISH`, `Störungsbeginn`), so these are sought as stems.

use super::words::{folded, spaced};

/// Stems between spaces. A `*` stands for any letters on its side.
#[derive(Clone, Copy)]
pub struct Stems(&'static str);

pub const FAILURE: Stems = Stems(
    "fail* malf* *breakdown* fault* *downtime* down outage* stop stops stopped stoppage* incident* occur* event panne* defaill* arret* \
     indispo* immobilis* *ausfall* storung* stoerung* *stillstand* averia* falla* fallo* parada* paro paros falha* avaria* quebra* \
     paragem ocorr* ausvn ausbs auszt auztv auztb",
);
pub const CORRECTIVE: Stems = Stems("correctiv* correctif corretiv* curati* korrektiv*");
pub const MAINTENANCE: Stems = Stems("maint* intervent* repair* repar* wartung* instand* manten* intervenc* manuten*");
pub const START: Stems =
    Stems("*start* *begin* from since debut* deb von inici* ini desde entree eingang entrada ausvn auztv");
/// The machine works again.
pub const END: Stems = Stems(
    "end ended ending enddate endtime *finish* to until restor* resol* repaired fixed restart* resum* recover* return* back up fin \
     retabl* repris* remise redemarr* sortie *ende bis behoben ausgang salida saida final fim termin* hasta ate retorno liberac* solucion* ausbs auztb",
);
pub const REPORTED: Stems = Stems(
    "report* open* notif* request* raised call* ouvert* demand* declar* signal* appel* meld* apertur* aviso solicit* abertur* qmdat",
);
/// The record was made.
pub const CREATED: Stems =
    Stems("creat* logged entered cree saisi* erfass* angelegt erstell* creac* criac* emiss* erdat");
pub const CLOSED: Stems =
    Stems("clos* complet* done teco clotur* solde* abschlu* erledigt cierre cerrad* fechamento encerr* conclu*");
/// What is planned, and the dates of a machine or of a record.
pub const NO_EVENT: Stems = Stems(
    "due targ* sched* plan plann* planif* planej* requir* basic next last estim* deadline expir* install* purchas* warrant* modif* \
     chang* updat* status* birth commission* manufact* deliver* invoic* calibrat* period* month week year build built prevu* previs* \
     program* souhait* dernier* prochain* achat garant* mise fabric* limit* echeance livraison factur* acqui* mois semaine annee \
     soll* geplant* gewunsch* eck* baujahr einbau* inbetrieb* letzte* nachste* geandert monat desead* extrem* ultim* proxim* instal* \
     compra mes",
);
pub const TIME: Stems =
    Stems("*time times t hour hours hr hrs heure* temps *zeit hora* tiempo tempo uzeit auztv auztb");
pub const DURATION: Stems = Stems("dur duration* elapsed length duree* *dauer duracion duracao auszt");
pub const REPAIR: Stems = Stems("repair* repar* ttr mttr intervent* intervenc* instandsetz*");
/// Times that are no stop: of people, or of running.
pub const NO_STOP: Stems = Stems(
    "labor* labour* actlab* man manhour* technician* crew cost* price mtbf mttf tbf ttf operating operation \
     running run runtime uptime meter* age life respon* wait* travel* shift cycle* setup mo main homme* cout* \
     fonctionnement marche compteur attente betrieb* arbeit* laufzeit kosten hh hombre* homem mano operac* funcionamiento \
     horometro horimetro espera cust*",
);
/// A time between failures, or until one, whatever else its heading says.
pub const APART: Stems =
    Stems("between since before to until mean avg average cumul* entre avant depuis moyen* hasta medio ate");
pub const COUNT: Stems =
    Stems("count qty quantity occurrences frequency nb nombre qte quantite anzahl menge cantidad quantidade qtd");
/// What a log gives, and the readings of meters.
pub const NO_INPUT: Stems =
    Stems("mtbf mttf mttr tbf between availability dispo* verfugbar* *meter odomet* mileage km compteur");
pub const MACHINE: Stems = Stems(
    "equip equipm* equipem* equipo equipos equipam* eqpt eqp eq equnr machine* asset* vehic* aircraft tail engin engins materiel appareil* \
     immat* *maschine* *anlage gerat* fahrzeug* maquina* activo ativo veiculo viatura aeronave locomot* transformer transformateur \
     transformador compressor compresseur turbin* pump pompe bomba",
);
/// What a machine belongs to, or may be called.
pub const PLACE: Stems = Stems(
    "line unit system tag floc station object ligne systeme repere objet linie objekt linea linha unidad* sistema estacion estacao objeto local furnace oven press four presse well",
);
pub const CODE: Stems = Stems("id code no nr num number numero codigo cod");
pub const PEOPLE: Stems = Stems(
    "shift team crew by requester user operat* techni* equipe poste demandeur intervenant respons* schicht melder turno equipa solicitante tecnico operario",
);
pub const SITE: Stems =
    Stems("site plant location station depot factory lieu usine standort werk planta sede lugar local");
pub const RUNNING: Stems = Stems(
    "operat* running run uptime fonct* marche betrieb* laufzeit operac* funciona* trabaj* trabalh* horometro horimetro",
);
pub const STATUS: Stems = Stems("*status state statut etat estado situac*");
/// They make a heading a property of the machine.
pub const PROPERTY: Stems = Stems(
    "*type class* categ* model* group* famil* status state critic* age cost* owner operator brand manufact* count hour* location site \
     area typ art zustand etat statut marque atelier tipo grup* estado marca",
);

pub struct Words(Vec<String>);

impl Words {
    pub fn of(text: &str) -> Self {
        let text = folded(&spaced(text));
        Self(text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect())
    }

    pub fn say(&self, Stems(stems): Stems) -> bool {
        stems.split_ascii_whitespace().any(|pattern| {
            let stem = pattern.trim_matches('*');
            self.0.iter().any(|word| match (pattern.starts_with('*'), pattern.ends_with('*')) {
                (true, true) => word.contains(stem),
                (true, false) => word.ends_with(stem),
                (false, true) => word.starts_with(stem),
                (false, false) => word == stem,
            })
        })
    }

    /// 0 for the start of a stop and 1 for its end, if they say which.
    pub fn side(&self) -> Option<usize> {
        match () {
            _ if self.say(END) || self.say(CLOSED) => Some(1),
            _ if self.say(START) || self.say(REPORTED) || self.say(CREATED) => Some(0),
            _ => None,
        }
    }
}
