//! The fund and its figures, as several pages and reports show them.

use std::sync::Arc;

use crate::{
    analysis::fund::{Cover, Fund, Loss, covers},
    domain::*,
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// None for a snapshot that has no fund.
pub(crate) fn of(view: View<'_>) -> Result<Option<Arc<Fund>>, Halt> {
    match view.analyses.fund(&view.run.case, view.job) {
        Err(Halt::Refused(_)) => Ok(None),
        fund => fund.map(Some),
    }
}

/// Whether the fund covers any of the snapshot's accounts.
pub(crate) fn has_covered_accounts(view: View<'_>) -> bool {
    let market = view.market();
    market.account_ids().any(|id| covers(market[id].model))
}

/// The resources as a share of what they have to cover, in the colour of the verdict.
pub(crate) fn cover_cell(cover: &Cover) -> Cell {
    let ratio = if cover.needed > Money::ZERO {
        percent(cover.ratio(), 0)
    } else {
        "no loss".into()
    };
    ratio.tone(if cover.holds() { Tone::Good } else { Tone::Bad })
}

/// Adds the fund's size and cover to another screen's tiles, if there is a fund.
pub(crate) fn add_headline(view: View<'_>, page: &mut Page) -> Result<(), Halt> {
    let (size, cover) = match of(view) {
        Ok(Some(fund)) => {
            let certainty = fund.certainty(view.run);
            (
                Cell::from(fund.sizes.size).certain_as(certainty),
                cover_cell(&fund.cover_of_all_resources()).certain_as(certainty),
            )
        }
        Ok(None) => return Ok(()),
        Err(Halt::Pending) => (Value::Pending.into(), Value::Pending.into()),
        Err(halt) => return Err(halt),
    };
    page.add_tile("fund", "Cash-market fund", size);
    page.add_tile("fund cover", "Fund cover", cover);
    Ok(())
}

/// The link to the positions behind a member's loss; none if the fund has no scenario.
pub(super) fn loss_link(fund: &Fund, member: MemberId, loss: Loss) -> Option<Link> {
    let scenario = fund.scenarios.get(loss.scenario)?;
    let t = fund.days[loss.day].ledger.market().t()?;
    Some(Link::FundLoss(member, scenario.clone(), t))
}

/// An amount that is always shown to the cent.
pub(super) fn exact(amount: Money) -> Cell {
    cents(amount.to_f64())
}
