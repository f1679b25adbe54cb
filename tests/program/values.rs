//! Words, units and numbers as people type them.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

fn with_header(header: &str) -> String {
    clean_sheet().replace(HEADER, header)
}

/// The clean sheet with one column retyped, heading first.
fn with_column(position: usize, cells: [&str; 4]) -> String {
    let retyped = |(line, cell): (&str, &str)| {
        let mut all: Vec<&str> = line.split('|').collect();
        all[position] = cell;
        all.join("|")
    };
    format!(
        "Fleet size|20\n\n{}",
        [HEADER].into_iter().chain(ITEMS.lines()).zip(cells).map(retyped).collect::<Vec<_>>().join("\n")
    )
}

const HEADERS: [&str; 6] = [
    "Désignation|Qté|MTBF (heures)|Temps moyen d'arrêt (h)|Délai de réappro (h)|Rechanges|Prix unitaire (k€ HT)",
    "P/N|QPA|MTBF [hrs]|MTTR (h)|Del. time (h)|Stock level|Unit price, kEUR",
    "part_number|qty_per_system|mtbf_hours|mttr_h|lead_time_hours|spares|unit_cost_keur",
    "Bezeichnung|Anzahl|MTBF (Std.)|Reparaturzeit (h)|Lieferzeit (Stunden)|Bestand|Stückpreis (k€)",
    "Pieza|Cantidad|MTBF (horas)|Tiempo de reparación (h)|Plazo de entrega (h)|Repuestos|Precio unitario (k€)",
    "Item|Quantity (n)|Mean time between failures (MTBF), h|MDT en heures|Turnaround time (TAT, h)|Stock (s)|Cost per unit (k€)",
];

#[test]
fn the_fields_vocabulary_is_known() {
    for header in HEADERS {
        assert_eq!(annotated(&with_header(header)).assert_clean().warnings(), [""; 0], "{header}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn case_accents_and_spacing_do_not_matter(which in 0..HEADERS.len(), case in 0..3, space in "  | |\u{a0}|↵|_", plain in any::<bool>()) {
        let header = [HEADERS[which].to_uppercase(), HEADERS[which].to_lowercase(), HEADERS[which].into()][case as usize].clone();
        let header = if plain { header.replace(['é', 'É'], "e").replace(['ó', 'Ó'], "o").replace(['ü', 'Ü'], "u") } else { header };
        let sheet = typed(&with_header(&header.replace(' ', &space).replace('|', " | ")));
        let report = sparesheet::audit(&sheet, &sparesheet::Options::default()).unwrap();
        assert_near(&report.tables()[0].total("availability").into(), AVAILABILITY);
        assert_near(&report.tables()[0].total("cost").into(), COST);
    }
}

#[test]
fn a_unit_may_be_in_the_heading_the_cell_or_the_format() {
    for (position, cells) in [
        (4, ["Lead time (days)", "50", "100", "30"]),
        (4, ["TAT", "50@0 \"j\"", "100@0 \"j\"", "30@0 \"j\""]),
        (4, ["TAT (h)", "50 days", "2400", "720 h"]),
        (4, ["TAT", "50 j", "100@0 \"days\"", "720 hours"]),
        (3, ["MTTR (min)", "720", "360", "1440"]),
        (3, ["MDT", "0.5@[h]:mm", "0.25@[h]:mm", "1@[h]:mm"]),
        (3, ["MDT (h)", "12:00", "0.25@[h]:mm", "24"]),
        (3, ["Repair rate (/day)", "2", "4", "1"]),
        (2, ["MTBF (kh)", "48", "240", "12"]),
        (2, ["Taux de panne (/an)", "0.1825", "0.0365", "0.73"]),
        (2, ["λ (FPMH)", "=1000000/48000", "=1000000/240000", "=1000000/12000"]),
        (2, ["Failure rate", "=1E9/48000@0 \"FIT\"", "=1E9/240000@0 \"FIT\"", "0.73 /year"]),
        (2, ["MTBF (h)", "48 000", "240\u{202f}000,0", "'1.2E4"]),
        (6, ["Prix (k€)", "10 000 €", "0,2 M€", "115 k€"]),
        (5, ["s", "'2", " 1 ", "4 pcs"]),
    ] {
        let done = annotated(&with_column(position, cells));
        assert_eq!(done.assert_clean().warnings(), [""; 0], "{cells:?}");
    }
}

#[test]
fn text_is_cleaned_in_a_visible_cell_that_cannot_go_stale() {
    let book = annotated(&with_column(3, ["MDT (h)", "12 hours", "6", "24"])).book();
    assert_eq!((&*book.text("H3"), book.number("H4")), ("MDT (h), as read", 12.0.into()));
    assert_eq!(book.formula("H4"), "IF(D4=\"12 hours\",12,IF(ISNUMBER(D4),D4,NA()))");
    assert!(book.formula("J4").contains("+H4+"));
}

#[test]
fn an_ambiguous_number_is_settled_by_its_column_or_an_option() {
    annotated(&with_column(4, ["TAT (h)", "1,200", "2,400.0", "720"])).assert_clean();
    annotated(&with_column(4, ["TAT (h)", "'1.200", "2.400,00", "720"])).assert_clean();
    let open = typed(&with_column(4, ["TAT (h)", "1,200", "2,400", "720"]));
    assert_eq!(process(&open, "annotate").errors(), ["E4 ambiguous-number", "E5 ambiguous-number"]);
    process(&open, "annotate --decimal point").assert_clean();
}

#[test]
fn a_doubtful_unit_is_never_silent() {
    let errors = |position, cells| annotated(&with_column(position, cells)).errors();
    assert_eq!(errors(2, ["MTBF (km)", "48000", "240000", "12000"]), ["C3 unit"]);
    assert_eq!(errors(4, ["Délai (jours ouvrés)", "50", "100", "30"]), ["E3 unit"]);
    assert_eq!(errors(4, ["TAT", "50 days", "100 days", "30"]), ["E6 no-unit"]);
    assert_eq!(errors(4, ["TAT (h)", "50@0 \"j\"", "2400", "720"]), ["E4 two-units"]);
    assert_eq!(errors(6, ["Price", "10 €", "$200", "115 €"]), ["G5 unit"]);
    assert_eq!(
        annotated(&with_column(4, ["Lead time", "1200", "2400", "720"])).assert_clean().warnings(),
        ["E3 assumed-unit"]
    );
}

#[test]
fn a_target_may_be_a_fraction_or_a_percentage() {
    for cells in [
        "Availability target|0.97",
        "Availability target|97 %",
        "Objectif de dispo (%)|97",
        "Target|0.97@0%",
        "Disponibilité ≥ 97,0 %",
    ] {
        assert_near(
            &annotated(&format!("{cells}\n{}", clean_sheet())).table()["parameters"]["availability_target"],
            0.97,
        );
    }
    for cells in ["Risque max (%)|0.5", "Max risk|0,5 %", "Target|0.005"] {
        assert_near(&annotated(&format!("{cells}\n{}", clean_sheet())).table()["parameters"]["max_risk"], 0.005);
    }
}

#[test]
fn a_demand_stands_in_for_n_mtbf_and_fleet() {
    let sheet =
        "Part|Annual demand|Lead time (days)|Stock\nPump|7.3|50|2\nValve|2.19|100|1\nBoard|14.6|30|4\nIdle|0|10|0";
    let done = annotated(sheet);
    assert_near(&done.table()["totals"]["stockout_risk"], RISK);
    assert_eq!(done.findings().len(), 0);
    assert_eq!(annotated(&sheet.replace("Annual demand", "Demand")).errors(), ["B1 missing-input"]);
}

#[test]
fn part_numbers_keep_their_zeros() {
    let done = annotated(&with_column(0, ["Part no.", "'007", "42@00000", "'1E5"]));
    assert_eq!([0, 1, 2].map(|row| done.table()["rows"][row]["name"].clone()), ["007", "00042", "1E5"]);
}

#[test]
fn competing_and_unknown_headings_are_reported_and_map_settles_them() {
    let two = typed(&format!("Fleet size|20\n\n{HEADER}|Lead time (days)\n{}|3", ITEMS.replace('\n', "|3\n")));
    let unsettled = process(&two, "annotate");
    assert_eq!(unsettled.errors(), ["H3 competing-inputs"]);
    assert!(unsettled.table()["totals"]["stockout_risk"].is_null());
    for option in ["Lead␣time=ignore", "H3=ignore", "TAT␣(h)=tat"] {
        process(&two, &format!("annotate --map {option}")).assert_clean();
    }

    let unknown = typed(&with_header("Item|Fitted|MTBF (h)|MDT (h)|TAT (h)|s|Unit cost"));
    assert_eq!(process(&unknown, "audit").warnings(), ["B3 unread-column"]);
    process(&unknown, "audit --map Fitted=units").assert_clean();
    process(typed(&with_column(4, ["Wait", "50", "100", "30"])), "audit --map Wait=tat␣(days)").assert_clean();
    assert_eq!(
        annotated(&with_column(2, ["Vendor MTBF (h)", "48000", "240000", "12000"])).assert_clean().warnings(),
        ["C3 guessed-heading"]
    );
}

#[test]
fn text_files_are_read_whatever_their_separator_and_encoding() {
    let french = clean_sheet().replace("|1200|", "|1 200,0|");
    let utf16: Vec<u8> =
        format!("\u{feff}{}", french.replace('|', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        clean_sheet().replace('|', ",").into_bytes(),
        french.replace('|', ";").replace('\n', "\r\n").into_bytes(),
        utf16,
    ] {
        let done = process(bytes, "annotate");
        assert_eq!(
            (done.assert_clean().book().number("E4"), &*done.book().text("H3")),
            (1200.0.into(), "No stock-out (1-p)")
        );
    }
}

#[test]
fn a_unit_may_stand_among_other_words() {
    for heading in ["TAT (cal. days)", "Lead time (days ARO)", "Délai (nb jours)"] {
        annotated(&with_column(4, [heading, "50", "100", "30"])).assert_clean();
    }
    for heading in ["Lambda x10^6", "Failure rate (ppm/h)", "Failure rate (/10^6 FH)"] {
        annotated(&with_column(2, [heading, "=1000/48", "=1000/240", "=1000/12"])).assert_clean();
    }
}

#[test]
fn a_target_for_1_minus_p_is_a_highest_risk() {
    for label in ["Objectif :", "Service level"] {
        let done = annotated(&format!("Fleet size|1\n{label}|0.95\n\nItem|MTBF (h)|TAT (h)|s\nA|1000|1000|2"));
        assert_near(&done.table()["parameters"]["max_risk"], 0.05);
        assert_eq!(done.warnings(), ["B2 assumption", "B2 missed-target"]);
    }
}

#[test]
fn shifted_fields_and_mixed_currencies_are_errors() {
    let shifted = process(clean_sheet().replace('|', ",").replace("Valve", "Valve, 2"), "annotate");
    assert!(shifted.errors() == ["H5 bad-input"] && shifted.table()["totals"]["cost"].is_null());
    let mixed = annotated("Item|MTBF (h)|TAT (h)|s|Price|Currency\nA|1000|10|1|5|EUR\nB|1000|10|1|5|JPY");
    assert!(mixed.errors() == ["F3 inconsistent-inputs"] && mixed.table()["totals"]["cost"].is_null());
}

#[test]
fn min_is_not_silently_minutes() {
    assert_eq!(
        annotated(&with_column(2, ["Min MTBF (h)", "48000", "240000", "12000"])).assert_clean().warnings(),
        ["C3 guessed-heading"]
    );
    assert!(
        annotated(&with_column(3, ["MTTR min", "720", "360", "1440"]))
            .assert_clean()
            .message("guessed-heading")
            .contains("minutes")
    );
}
