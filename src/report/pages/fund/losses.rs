//! Each member's worst day in each scenario, as a heat map.

use super::figures::loss_link;
use crate::{
    analysis::fund::Fund,
    report::{page::*, pages::view::View},
};

/// The darkest shade stands for no less than this loss, so that a fund without losses divides by no zero.
const LEAST_FULL_SHADE: f64 = 1.0;

/// The members from the largest loss down. None if the fund has no member or no scenario.
pub(super) fn heat_map(view: View<'_>, fund: &Fund) -> Option<HeatMap> {
    let ranked = fund.ranked();
    let largest = ranked.first()?.max_loss;
    if fund.scenarios.is_empty() {
        return None;
    }
    let worst = Spot {
        row: 0,
        column: largest.scenario,
    };
    let cursor = view
        .cell
        .map(Spot::from)
        .filter(|spot| spot.row < ranked.len() && spot.column < fund.scenarios.len())
        .unwrap_or(worst);
    let member_at_cursor = ranked[cursor.row].member;
    let loss_at_cursor = ranked[cursor.row].losses[cursor.column];
    let mut map = HeatMap {
        corner: Heading::new("member", "Member"),
        columns: fund.scenarios.iter().map(Heading::of_data).collect(),
        chosen: Some(worst),
        cursor,
        legend: vec![
            LegendEntry::new("Member", view.member_name(member_at_cursor)),
            LegendEntry::new("Worst day", fund.days[loss_at_cursor.day].day()),
        ],
        link: loss_link(fund, member_at_cursor, loss_at_cursor),
        ..HeatMap::default()
    };
    let full_shade = largest.amount.to_f64().max(LEAST_FULL_SHADE);
    for member in ranked {
        let amounts = member.losses.iter().map(|loss| loss.amount);
        let shades = amounts.clone().map(|amount| -amount.to_f64() / full_shade);
        map.rows
            .push(view.market().member_code(member.member).into());
        map.cells.push(amounts.map(Cell::from).collect());
        map.shades.push(shades.collect());
    }
    Some(map)
}
