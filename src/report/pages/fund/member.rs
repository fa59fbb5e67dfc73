//! One member's part in the fund.

use super::figures::{self, exact, loss_link};
use crate::{
    analysis::fund::{Fund, FundMember},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
};

/// What a member pays, without a figure of anyone else's. None if it has no part in a fund.
pub(crate) fn contribution(view: View<'_>, id: MemberId) -> Result<Option<Table>, Halt> {
    let Some(fund) = figures::of(view)? else {
        return Ok(None);
    };
    let Some(member) = fund.member(id) else {
        return Ok(None);
    };
    let mut terms = Table::terms();
    terms.add_term("fixed", "Fixed", member.fixed, "by its role", None);
    terms.add_term(
        "dynamic",
        "Dynamic",
        member.dynamic,
        "by its mean requirement",
        None,
    );
    terms.add_result(
        "contribution",
        "Contribution",
        Cell::from(member.contribution()).certain_as(fund.certainty(view.run)),
        "",
        None,
    );
    add_top_up(&mut terms, &fund, member, None);
    Ok(Some(terms))
}

/// What the member holds, and what it has to pay in or gets back.
fn add_top_up(terms: &mut Table, fund: &Fund, member: &FundMember, source: Option<Link>) {
    if fund.is_assumed_paid {
        terms.add_term(
            "held",
            "Held (assumed)",
            exact(fund.held_by(member)),
            "no payment is on record, so it is assumed paid",
            source,
        );
        return;
    }
    let paid = member.previous_dynamic.unwrap_or_default();
    terms.add_term(
        "held",
        "Held",
        exact(fund.held_by(member)),
        format!("fixed + the dynamic {paid} that was last paid"),
        source,
    );
    let top_up = fund.top_up_of(member);
    if top_up < Money::ZERO {
        terms.add_result(
            "get back",
            "To get back",
            exact(Money::ZERO - top_up),
            "held − contribution",
            None,
        );
    } else {
        terms.add_result(
            "pay in",
            "To pay in",
            exact(top_up),
            "contribution − held",
            None,
        );
    }
}

/// A member's losses, and how its contribution adds up.
pub(crate) fn page(view: View<'_>, id: MemberId) -> Result<Page, Halt> {
    let fund = &*view.analyses.fund(&view.run.case, view.job)?;
    let member = fund.member(id).ok_or(Absent::FundMember)?;
    let share = member.contribution().to_f64() / fund.sizes.size.to_f64();
    let mut page = Page::new(view.member_name(id).to_string(), "fund");
    page.add_tile("contribution", "Contribution", member.contribution());
    page.add_tile("max loss", "Max loss", member.max_loss.amount);
    page.add_tile("share", "Share of the fund", percent(share, 1));
    page.add_panel(
        "losses",
        Place::Below,
        "Losses beyond margin",
        losses(fund, member),
    );
    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(view, fund, member),
    );
    if let Some(chart) = losses_by_day(fund, member) {
        page.add_panel("by day", Place::Beside, "By day", chart);
    }
    Ok(page)
}

/// Its worst day in each scenario.
fn losses(fund: &Fund, member: &FundMember) -> Table {
    let mut table = Table::list();
    table.add_column("scenario", "Scenario");
    table.add_column("worst_day", "Worst day");
    let amount = table.add_column("loss", "Loss").tracked().handle();
    table.add_column("last_day", "Last day");
    let mut repeats = Repeats::default();
    for loss in &member.losses {
        let name = &fund.scenarios[loss.scenario];
        let worst_day = if loss.amount > Money::ZERO {
            fund.days[loss.day].day().into()
        } else {
            Cell::default()
        };
        let last_day = fund.last_day().loss(member.member, loss.scenario);
        table.add_row(
            repeats.distinguish(Identity::Scenario(name.clone())),
            cells![name, worst_day, loss.amount, last_day],
            loss_link(fund, member.member, *loss),
        );
    }
    table.largest_first(amount).with_bars(amount)
}

/// Its loss on each day in its worst scenario; none if the fund has no scenario.
fn losses_by_day(fund: &Fund, member: &FundMember) -> Option<Chart> {
    let scenario = member.max_loss.scenario;
    let name = fund.scenarios.get(scenario)?;
    let losses = fund.days.iter().map(|day| {
        (
            day.day().0.into(),
            day.loss(member.member, scenario).to_f64(),
        )
    });
    Some(Chart::new(Unit::Day, Unit::Money).bars(name, Tone::Bad, losses))
}

/// The calculation, from its mean requirement to what it is debited or credited.
fn terms(view: View<'_>, fund: &Fund, member: &FundMember) -> Table {
    let row = view.run.case.ledger().member_terms(member.member);
    let source = view.line_link(row.origin);
    let mut terms = Table::terms();
    terms.add_term(
        "mean requirement",
        "Mean requirement",
        cents(daily_mean(fund, member.requirements)),
        format!("over {}", text::count(fund.margin_days, "day")),
        Link::parameter("fund.margin_days"),
    );
    terms.add_term(
        "dynamic",
        "Dynamic",
        exact(member.dynamic),
        dynamic_formula(fund, member),
        None,
    );
    terms.add_term(
        "fixed",
        "Fixed",
        exact(member.fixed),
        format!("for the role {}", row.role),
        source.clone(),
    );
    terms.add_result(
        "contribution",
        "Contribution",
        exact(member.contribution()),
        "dynamic + fixed",
        None,
    );
    add_top_up(&mut terms, fund, member, source);
    terms
}

/// The formula of a member's dynamic contribution, with the actual inputs.
fn dynamic_formula(fund: &Fund, member: &FundMember) -> String {
    if member.new {
        return "a new member pays the mean of the others' shares".into();
    }
    let sharing = fund.members.iter().filter(|other| !other.new);
    let of_all = sharing.map(|other| other.requirements).sum();
    format!(
        "{} × {} ÷ {} of all members",
        fund.sizes.dynamic,
        text::cents(daily_mean(fund, member.requirements)),
        text::cents(daily_mean(fund, of_all))
    )
}

/// The mean of requirements that are summed over the fund's look-back.
fn daily_mean(fund: &Fund, requirements: Money) -> f64 {
    requirements.to_f64() / fund.margin_days as f64
}
