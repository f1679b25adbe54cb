//! The inputs of a stock that are tried for their effect on its risk or its availability.

use super::Stocked;
use super::fields::*;
use super::items::Items;
use super::record_fields::HOURLY_DEMAND;
use crate::recognise::Reading;
use crate::recognise::field::Field;
use crate::tables::common::{MDT, MTBF};
use crate::tables::life::MODIFIERS;
use crate::tables::modifiers::{PROCUREMENT, SCRAP, SUPPORT, TRANSIT};
use crate::tables::results::{Computed, Input, Results};
use crate::tables::sensitivity::{MTBFS, Margin, Standing, Study, Trial};
use crate::tables::verdict::AVAILABILITY_TARGET;
use crate::wording::{Lang, phrases};

pub fn add(reading: &Reading, items: &Items, stocked: &Stocked, results: &mut Results, lang: Lang) {
    let by_risk = !items.has_availability || reading.has(MAX_RISK.key) && !reading.has(AVAILABILITY_TARGET.key);
    let [max_risk, target] = [&MAX_RISK, &AVAILABILITY_TARGET].map(|field| Input::of(reading, field).at(0).ok());
    let of = |items: &Items, stocked: &Stocked| -> Computed<Standing> {
        let (risk, up) = (stocked.risk()?, if by_risk { 1.0 } else { stocked.availability(items, items.model)? });
        let losses =
            [max_risk.map(|most| (risk, most)), target.filter(|_| !by_risk).map(|least| (1.0 - up, 1.0 - least))];
        Ok(Standing::new(if by_risk { risk } else { up }, losses))
    };
    let standing = |changed: &Reading, (fields, factor): Trial| {
        let (items, stock) = (
            items.again(changed, if fields.contains(&&HOURLY_DEMAND) { factor } else { 1.0 }),
            Input::of(changed, &STOCK),
        );
        of(&items, &Stocked::new(&items, |item| stock.at(item)))
    };
    let demands: &[&Field] = if items.are_recorded() { &[&HOURLY_DEMAND] } else { &[&DEMAND, &DEMAND_OF_ONE] };
    let waits = [&TAT, &PROCUREMENT, &TRANSIT];
    let inputs = [&[&MTBF, &SUPPORT, &SCRAP, &FLEET, &POPULATION, &MDT][..], demands, &waits, &MODIFIERS].concat();
    let margins = [
        Margin { key: MTBF.key, name: MTBFS, fields: &[&MTBF], worsens_by_rising: false },
        Margin { key: DEMAND.key, name: DEMANDS, fields: demands, worsens_by_rising: true },
        Margin { key: TAT.key, name: LEAD_TIMES, fields: &waits, worsens_by_rising: true },
    ];
    let headline = match items.model {
        _ if by_risk => &TOTAL_RISK,
        crate::math::spares::Model::Backorder => &TOTAL_BACKORDER,
        _ => &TOTAL_AVAILABILITY,
    };
    Study { reading, headline, inputs: &inputs, margins: &margins, standing: &standing }.add_to(
        results,
        of(items, stocked),
        lang,
    );
}

phrases! {
    DEMANDS: "the demands", "les demandes";
    LEAD_TIMES: "the lead times", "les délais";
}
