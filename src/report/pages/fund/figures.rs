//! The fund and its figures, as several pages and reports show them.

use std::sync::Arc;

use crate::{
    analysis::{
        drill::{Assumption, Check, Cover, Defences},
        fund::{Fund, Loss},
    },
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

/// None for a snapshot that has no fund.
pub(crate) fn defences(view: View<'_>) -> Result<Option<Defences>, Halt> {
    match view.analyses.defences(&view.run.case, view.job) {
        Err(Halt::Refused(_)) => Ok(None),
        defences => defences.map(Some),
    }
}

/// A figure's label, which says if the figure rests on money that nobody has entered.
pub(crate) fn labelled(label: &str, assumed: &[Assumption]) -> String {
    if assumed.is_empty() {
        label.into()
    } else {
        format!("{label} (assumed)")
    }
}

/// The assumptions as sentences, for the top of a page.
pub(crate) fn assumptions(defences: &Defences) -> Option<Cell> {
    let sentences: Vec<&str> = defences
        .assumed
        .iter()
        .map(|assumption| assumption.sentence())
        .collect();
    (!sentences.is_empty())
        .then(|| Cell::from(format!("Assumed: {}. ", sentences.join("; "))).tone(Tone::Warn))
}

/// A check's identity, and its label.
pub(crate) fn cover_name(cover: &Cover) -> (&'static str, String) {
    let (identity, label) = match cover.check {
        Check::Article42 => ("article 42", "Cover art. 42"),
        Check::Article43 => ("article 43", "Cover art. 43"),
        Check::Today => ("cover today", "Cover today"),
    };
    (identity, labelled(label, &cover.assumed))
}

/// Whether the fund covers any of the snapshot's accounts.
pub(crate) fn has_covered_accounts(view: View<'_>) -> bool {
    let market = view.market();
    let params = &view.run.case.params().fund;
    market
        .account_ids()
        .any(|id| params.covers(market.model_on_file(id)))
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

/// Adds the fund's size and its lowest cover to another screen's top, if there is a fund.
pub(crate) fn add_headline(view: View<'_>, page: &mut Page) -> Result<(), Halt> {
    let (size, (check, label), cover) = match defences(view) {
        Ok(Some(defences)) => {
            let certainty = defences.certainty(view.run);
            let lowest = defences.lowest_cover();

            (
                Cell::from(defences.fund.sizes.size).certain_as(certainty),
                cover_name(&lowest),
                cover_cell(&lowest).certain_as(certainty),
            )
        }
        Ok(None) => return Ok(()),
        Err(Halt::Pending) => (
            Value::Pending.into(),
            ("cover", "Cover".into()),
            Value::Pending.into(),
        ),
        Err(halt) => return Err(halt),
    };
    // A narrow screen drops tiles, and these three figures have to stay.
    let collateral: Money = view
        .run
        .accounts
        .iter()
        .filter_map(|account| account.collateral_value())
        .sum();
    page.lead.extend(cells![
        dim(format!("{label}, the lowest: ")),
        cover.clone(),
        dim(". Fund size "),
        size.clone(),
        dim(", collateral "),
        collateral
    ]);
    page.add_tile("fund", "Required fund", size);
    page.add_tile(check, label, cover);
    Ok(())
}

/// The link to the positions behind a member's loss; none if the fund has no scenario.
pub(super) fn loss_link(fund: &Fund, member: MemberId, loss: Loss) -> Option<Link> {
    let scenario = fund.scenarios.get(loss.scenario)?;
    let t = fund.days[loss.day].ledger.market().t()?;
    Some(Link::FundLoss(member, scenario.clone(), t))
}

/// An amount that is always shown to the cent.
pub(crate) fn exact(amount: Money) -> Cell {
    cents(amount.to_f64())
}
