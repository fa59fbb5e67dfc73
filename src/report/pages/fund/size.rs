//! How the fund's size adds up, and the checks of EMIR on it.

use super::figures::{cover_cell, exact, loss_link};
use crate::{
    analysis::fund::{Cover, Fund},
    domain::*,
    report::{page::*, pages::view::View},
};

/// The calculation, from the largest losses to the two checks.
pub(super) fn terms(view: View<'_>, fund: &Fund) -> Table {
    let sizes = fund.sizes;
    let mut terms = Table::terms();
    add_norm_size(view, &mut terms, fund);
    terms.add_term(
        "minimum size",
        "Minimum size",
        exact(sizes.minimum),
        "Σ fixed contributions",
        Link::parameter("fund.fixed_direct"),
    );
    terms.add_term(
        "dynamic size",
        "Dynamic size",
        exact(sizes.dynamic),
        "max(0, norm size − minimum size)",
        None,
    );
    terms.add_term(
        "new members",
        "New members",
        exact(sizes.size - sizes.minimum - sizes.dynamic),
        "each pays the mean share, on top",
        None,
    );
    let days = text::count(fund.days.len(), "day");
    terms.add_result(
        "size",
        "Size",
        exact(sizes.size),
        format!("minimum + dynamic + new members, from {days} of stress"),
        Link::parameter("fund.stress_days"),
    );
    add_checks(&mut terms, fund);
    terms
}

fn add_norm_size(view: View<'_>, terms: &mut Table, fund: &Fund) {
    let ranked = fund.ranked();
    let mut losses = Vec::new();
    for member in ranked.iter().take(fund.params.cover) {
        let code = view.market().member_code(member.member);
        losses.push(format!("{code} {}", member.max_loss.amount));
    }
    let link = ranked
        .first()
        .and_then(|largest| loss_link(fund, largest.member, largest.max_loss));
    let from = format!("{}, each on its own worst day", losses.join(" + "));
    terms.add_term("norm size", "Norm size", exact(fund.sizes.norm), from, link);
}

fn add_checks(terms: &mut Table, fund: &Fund) {
    let of_the_fund = fund.cover_of_the_fund();
    let largest_loss = fund
        .members
        .iter()
        .map(|member| member.max_loss.amount)
        .max();
    let needed = if largest_loss == Some(of_the_fund.needed) {
        "the largest loss"
    } else {
        "the second and third largest losses"
    };
    add_check(terms, &of_the_fund, "the fund", needed);
    add_check(
        terms,
        &fund.cover_of_all_resources(),
        "fund and dedicated resources",
        "the two largest losses",
    );
}

/// `available` and `needed` are the words for the two sides of the check.
fn add_check(terms: &mut Table, cover: &Cover, available: &str, needed: &str) {
    let verdict = if cover.holds() { "holds" } else { "FAILS" };
    let from = if cover.needed > Money::ZERO {
        format!(
            "{verdict}: {available} {} ÷ {needed} {}",
            cover.available, cover.needed
        )
    } else {
        format!("{verdict}: no member's loss is beyond its margin")
    };
    terms.add_term(
        identity_of(cover),
        format!("EMIR article {}", cover.article),
        cover_cell(cover),
        from,
        Link::parameter("fund.dedicated_resources"),
    );
}

/// A check is known by its article.
pub(super) fn identity_of(cover: &Cover) -> Identity {
    ("article", Identity::Ordinal(cover.article as usize)).into()
}
