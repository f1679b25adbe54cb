//! Native charts, drawn in the donor workbook.

use rust_xlsxwriter::{
    Chart as Native, ChartAxis, ChartAxisCrossing, ChartAxisLabelPosition, ChartAxisTickType, ChartFont, ChartFormat,
    ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType, ChartSeries, ChartSolidFill,
    ChartType, Color, Worksheet, XlsxError,
};

use super::cells::cut;
use super::planned::{Planned, narrow};
use super::xml::is_illegal;
use crate::sheet::plan::{Axis, Chart, ChartKind, Drawn, Series};
use crate::sheet::style::Colour;
use crate::sheet::{Area, Value};

/// rust_xlsxwriter takes a name that looks like a reference for one. With this on both sides none does, and the graft
/// takes it off again. It is a noncharacter, so no real text is lost.
pub const TEXT_GUARD: char = '\u{FDD0}';
const MAX_LABEL_LENGTH: usize = 255;

const TITLE: Colour = 0x26_2626;
const LABELS: Colour = 0x59_5959;
const AXES: Colour = 0xBF_BFBF;
const GRID: Colour = 0xE5_E5E5;

type AxisOf = fn(&mut Native) -> &mut ChartAxis;

pub fn insert_all(sheet: &mut Worksheet, planned: &Planned) -> Result<(), XlsxError> {
    for chart in planned.sheet.charts.iter().filter(|chart| !chart.series.is_empty()) {
        for series in &chart.series {
            write_data(sheet, planned, series.across, chart.kind != ChartKind::Scatter)?;
            write_data(sheet, planned, series.values, false)?;
        }
        sheet.insert_chart(chart.at.row, narrow(chart.at.col), &draw(chart, &planned.sheet.name))?;
    }
    Ok(())
}

/// rust_xlsxwriter fills the cache of a chart from values only, so formulas go in as their results.
fn write_data(sheet: &mut Worksheet, planned: &Planned, area: Area, are_labels: bool) -> Result<(), XlsxError> {
    for (at, value) in planned.values(area) {
        match value {
            Value::Number(number) => _ = sheet.write_number(at.row, narrow(at.col), *number)?,
            Value::Text(text) if are_labels => _ = sheet.write_string(at.row, narrow(at.col), label(text))?,
            _ => {}
        }
    }
    Ok(())
}

fn draw(plan: &Chart, sheet: &str) -> Native {
    let mut chart = Native::new(match plan.kind {
        ChartKind::Bars => ChartType::Bar,
        ChartKind::Columns => ChartType::Column,
        ChartKind::Waterfall => ChartType::BarStacked,
        ChartKind::Scatter => ChartType::ScatterStraightWithMarkers,
    });
    let is_filled = |series: &Series| series.drawn == Drawn::Filled;
    let has_second_axis = plan.kind == ChartKind::Columns && plan.series.iter().any(is_filled);
    let (overlaid, main): (Vec<_>, Vec<_>) =
        plan.series.iter().partition(|series| has_second_axis && !is_filled(series));
    for (rank, series) in main.into_iter().enumerate() {
        let added = add_series(&mut chart, series, sheet, plan.kind != ChartKind::Scatter, false);
        if rank == 0 && plan.kind == ChartKind::Waterfall {
            added.set_format(ChartFormat::new().set_no_fill().set_no_border());
        }
    }
    if !overlaid.is_empty() {
        let mut lines = Native::new(ChartType::Line);
        overlaid.into_iter().for_each(|series| _ = add_series(&mut lines, series, sheet, false, true));
        let share = Axis { number_format: "0%", min: Some(0.0), max: Some(1.0), ..Axis::default() };
        style_axis(chart.y2_axis(), &share, false);
        chart.y2_axis().set_format(ChartFormat::new().set_no_line());
        chart.combine(&lines);
    }
    style_axes(&mut chart, plan);
    style_frame(&mut chart, plan);
    chart
}

fn add_series<'c>(
    chart: &'c mut Native,
    plan: &Series,
    sheet: &str,
    as_bars: bool,
    on_second_axis: bool,
) -> &'c mut ChartSeries {
    let range = |Area { first, last }| (sheet, first.row, narrow(first.col), last.row, narrow(last.col));
    let series = chart.add_series().set_categories(range(plan.across)).set_values(range(plan.values));
    series.set_secondary_axis(on_second_axis);
    if !plan.name.is_empty() {
        series.set_name(&guarded(&plan.name));
    }
    let mut filled = ChartFormat::new();
    filled.set_solid_fill(ChartSolidFill::new().set_color(Color::RGB(plan.colour)));
    if as_bars {
        return series.set_format(filled.set_no_border()).set_gap(60);
    }
    filled.set_border(&line(plan.colour, 0.75));
    let dot = |size| {
        ChartMarker::new().set_type(ChartMarkerType::Circle).set_size(size).set_format(&mut filled.clone()).clone()
    };
    let (mut stroke, no_marker) = (line(plan.colour, 2.0), ChartMarker::new().set_none().clone());
    match plan.drawn {
        Drawn::Line => series.set_format(&mut stroke).set_marker(&no_marker),
        Drawn::Dashed => {
            series.set_format(stroke.set_width(1.5).set_dash_type(ChartLineDashType::Dash)).set_marker(&no_marker)
        }
        Drawn::LineAndPoints => series.set_format(&mut stroke).set_marker(&dot(5)),
        Drawn::Points | Drawn::Filled => series.set_format(ChartFormat::new().set_no_line()).set_marker(&dot(9)),
    }
}

fn style_axes(chart: &mut Native, plan: &Chart) {
    let is_lying = matches!(plan.kind, ChartKind::Bars | ChartKind::Waterfall);
    let (across, values): (AxisOf, AxisOf) =
        if is_lying { (Native::y_axis, Native::x_axis) } else { (Native::x_axis, Native::y_axis) };
    style_axis(across(chart), &plan.across, plan.kind == ChartKind::Scatter);
    style_axis(values(chart), &plan.values, true);
    across(chart).set_label_position(ChartAxisLabelPosition::Low);
    if plan.kind == ChartKind::Scatter {
        // A logarithmic axis would be crossed at 1, in the middle of the plot.
        across(chart).set_crossing(ChartAxisCrossing::Min);
        values(chart).set_crossing(ChartAxisCrossing::Min).set_label_position(ChartAxisLabelPosition::Low);
    } else {
        values(chart).set_format(ChartFormat::new().set_no_line());
    }
    if is_lying {
        // Reversing the categories would take the other axis to the top.
        across(chart).set_reverse().set_crossing(ChartAxisCrossing::Max).set_label_interval(1);
    }
}

fn style_axis(axis: &mut ChartAxis, plan: &Axis, gridlines: bool) {
    axis.set_font(&font(9, LABELS)).set_format(&mut line(AXES, 0.75)).set_major_tick_type(ChartAxisTickType::None);
    if gridlines {
        axis.set_major_gridlines_line(&line(GRID, 0.75));
    }
    axis.set_major_gridlines(gridlines);
    if !plan.title.is_empty() {
        axis.set_name(&guarded(&plan.title)).set_name_font(font(9, LABELS).unset_bold());
    }
    if !plan.number_format.is_empty() {
        axis.set_num_format(plan.number_format);
    }
    if plan.logarithmic {
        axis.set_log_base(10);
    }
    let is_drawable = |bound: &f64| bound.is_finite() && (*bound > 0.0 || !plan.logarithmic);
    let min = plan.min.filter(is_drawable);
    if let Some(min) = min {
        axis.set_min(min);
    }
    if let Some(max) = plan.max.filter(|max| is_drawable(max) && min.is_none_or(|min| min < *max)) {
        axis.set_max(max);
    }
}

fn style_frame(chart: &mut Native, plan: &Chart) {
    if plan.title.is_empty() {
        chart.title().set_hidden();
    } else {
        chart.title().set_name(&guarded(&plan.title)).set_font(font(11, TITLE).set_bold());
        chart.set_alt_text(label(&plan.title));
    }
    if plan.series.len() < 2 || plan.kind == ChartKind::Waterfall {
        chart.legend().set_hidden();
    } else {
        chart.legend().set_position(ChartLegendPosition::Bottom).set_font(&font(9, LABELS));
    }
    let mut frame = ChartFormat::new();
    frame.set_border(&line(GRID, 0.75)).set_solid_fill(ChartSolidFill::new().set_color(Color::White));
    chart.chart_area().set_format(&mut frame);
    chart.set_width(plan.size.0).set_height(plan.size.1).show_hidden_data();
}

fn font(size: u8, colour: Colour) -> ChartFont {
    ChartFont::new().set_size(size).set_color(Color::RGB(colour)).clone()
}

fn line(colour: Colour, width: f64) -> ChartLine {
    ChartLine::new().set_color(Color::RGB(colour)).set_width(width).clone()
}

fn label(text: &str) -> String {
    cut(text, MAX_LABEL_LENGTH).replace(is_illegal, " ")
}

fn guarded(text: &str) -> String {
    format!("{TEXT_GUARD}{}{TEXT_GUARD}", label(text))
}
