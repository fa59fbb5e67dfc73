//! One member's part in the fund.

use super::{loss_link, of};
use crate::{
    analysis::fund::{Fund, FundMember},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
};

/// What a member pays, without a figure of anyone else's.
pub(crate) fn contribution(view: View<'_>, id: MemberId) -> Result<Option<Table>, Halt> {
    let table = |member: &FundMember| {
        let mut terms = Table::terms();
        terms.term("Fixed", member.fixed, "by its role", None);
        terms.term("Dynamic", member.dynamic, "by its mean requirement", None);
        terms.result("Contribution", member.contribution(), "", None);
        terms
    };
    Ok(of(view)?.and_then(|fund| fund.member(id).map(table)))
}

pub(crate) fn page(view: View<'_>, id: MemberId) -> Result<Page, Halt> {
    let fund = &*view.analyses.fund(&view.run.case, view.job)?;
    let member = fund.member(id).ok_or(Absent::FundMember)?;
    let mut page = Page::new(view.member_name(id).to_string(), "fund");
    page.tile("Contribution", member.contribution());
    page.tile("Max loss", member.max_loss.amount);
    page.tile(
        "Share of the fund",
        percent(member.contribution().to_f64() / fund.sizes.size.to_f64(), 1),
    );
    let mut table = Table::new([
        col("Scenario"),
        col("Worst day"),
        col("Loss").tracked(),
        col("Today"),
    ]);
    for loss in &member.losses {
        let day = Some(fund.days[loss.day].day()).filter(|_| loss.amount > Money::ZERO);
        table.push(
            cells![
                &fund.scenarios[loss.scenario],
                day,
                loss.amount,
                fund.today().loss(id, loss.scenario)
            ],
            loss_link(fund, id, *loss),
        );
    }
    page.add(
        Place::Below,
        "Losses beyond margin",
        table.largest_first("Loss").with_bars("Loss"),
    );
    page.add(Place::Below, "How it adds up", terms(view, fund, member));
    if let Some(name) = fund.scenarios.get(member.max_loss.scenario) {
        let losses = fund.days.iter().map(|day| {
            (
                day.day().0.into(),
                day.loss(id, member.max_loss.scenario).to_f64(),
            )
        });
        page.add(
            Place::Beside,
            "By day",
            Chart::new(Unit::Day, Unit::Money).bars(name, Tone::Bad, losses),
        );
    }
    Ok(page)
}

fn terms(view: View<'_>, fund: &Fund, member: &FundMember) -> Table {
    let (terms_of, exact) = (
        view.run.case.ledger().member_terms(member.member),
        |amount: Money| cents(amount.to_f64()),
    );
    let mean = |sum: Money| sum.to_f64() / fund.margin_days as f64;
    let all = mean(
        fund.members
            .iter()
            .filter(|other| !other.new)
            .map(|other| other.requirements)
            .sum(),
    );
    let share = format!(
        "{} × {} ÷ {} of all members",
        fund.sizes.dynamic,
        text::cents(mean(member.requirements)),
        text::cents(all)
    );
    let mut terms = Table::terms();
    terms.term(
        "Mean requirement",
        cents(mean(member.requirements)),
        format!("over {}", text::count(fund.margin_days, "day")),
        Link::parameter("fund.margin_days"),
    );
    terms.term(
        "Dynamic",
        exact(member.dynamic),
        if member.new {
            "a new member pays the mean of the others' shares".into()
        } else {
            share
        },
        None,
    );
    terms.term(
        "Fixed",
        exact(member.fixed),
        format!("for the role {}", terms_of.role),
        view.line_link(terms_of.origin),
    );
    terms.result(
        "Contribution",
        exact(member.contribution()),
        "dynamic + fixed",
        None,
    );
    terms.term(
        "Since last",
        exact(member.change()).signed(),
        format!("dynamic − {}", member.previous_dynamic.unwrap_or_default()),
        view.line_link(terms_of.origin),
    );
    terms
}
