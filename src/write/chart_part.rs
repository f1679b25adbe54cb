//! Makes a chart of the donor fit for any workbook.
//!
//! rust_xlsxwriter leaves out the settings that Excel 2007 took for granted. Readers choose their defaults by the
//! program that wrote the workbook, so in a newer one the same chart gains minor ticks, varied colours or curved lines.

use super::xml::Element;

const SPACE: &[&str] = &["date1904", "lang", "roundedCorners"];
const CHART: &[&str] = &["title", "autoTitleDeleted", "plotArea", "legend", "plotVisOnly", "dispBlanksAs"];
const TITLE: &[&str] = &["tx", "legendPos", "legendEntry", "layout", "overlay"];
const PLOT: &[&str] = &["barDir", "grouping", "scatterStyle", "varyColors"];
const SERIES: &[&str] =
    &["idx", "order", "tx", "spPr", "invertIfNegative", "marker", "cat", "val", "xVal", "yVal", "smooth"];
#[rustfmt::skip]
const AXIS: &[&str] = &[
    "axId", "scaling", "delete", "axPos", "majorGridlines", "title", "numFmt", "majorTickMark", "minorTickMark",
];

pub fn spell_out_defaults(space: &mut Element) {
    space.visit(&mut |element| match element.local_name() {
        "chartSpace" => default(element, "roundedCorners", "0", SPACE),
        "chart" => {
            default(element, "autoTitleDeleted", "0", CHART);
            // The data may sit in hidden columns.
            default(element, "plotVisOnly", "0", CHART);
            default(element, "dispBlanksAs", "gap", CHART);
        }
        "title" | "legend" => default(element, "overlay", "0", TITLE),
        "barChart" => plot(element, "invertIfNegative"),
        "lineChart" | "scatterChart" => plot(element, "smooth"),
        "catAx" | "valAx" => {
            default(element, "delete", "0", AXIS);
            default(element, "majorTickMark", "none", AXIS);
            default(element, "minorTickMark", "none", AXIS);
        }
        _ => {}
    });
}

fn plot(plot: &mut Element, turned_off: &str) {
    default(plot, "varyColors", "0", PLOT);
    for series in plot.children.iter_mut().filter(|child| child.local_name() == "ser") {
        // rust_xlsxwriter puts the marker of a scatter series before its line, against the schema.
        series.children.sort_by_key(|child| SERIES.iter().position(|name| *name == child.local_name()));
        default(series, turned_off, "0", SERIES);
    }
}

fn default(parent: &mut Element, name: &str, value: &str, order: &[&str]) {
    if parent.child(name).is_none() {
        parent.section(name, order).set("val", value);
    }
}
