//! The Power screen: its accounts, and one account's payments and formula.

mod json;
mod model;

pub(super) use model::PowerPages;

pub(crate) mod buffers;
mod calendar;
pub(super) mod limits;

use super::{View, common, common::call_terms, lacking};
use crate::{
    domain::{text::number, *},
    engine::AccountResult,
    models::{
        ModelMargin,
        power::{PowerMargin, payments},
    },
    report::page::*,
};

pub(super) fn page(view: View<'_>) -> Page {
    let has_accounts = view.snapshot().has_model(Model::Power);
    if !has_accounts && view.snapshot().power.zones.is_empty() {
        return lacking(
            "Power",
            "electricity market",
            "an account of the model power, and the tables power_trades and power_prices",
        );
    }
    let mut page = Page::new("Power", "power");
    if has_accounts {
        let margins: Vec<&PowerMargin> = view
            .run
            .of_model(Model::Power)
            .filter_map(AccountResult::margin_as)
            .collect();
        common::account_tiles(&mut page, view.run.of_model(Model::Power));
        page.add(Place::Below, "Accounts", list(view));
        page.add(Place::Below, "Position limits", limits::list(view));
        page.add(Place::Beside, "Calendar", calendar::table(view, &margins));
        page.add(Place::Band, "Margin ahead", calendar::chart(view, &margins));
    }
    buffers::add_panels(view, &mut page);
    page
}

fn list(view: View<'_>) -> Table {
    let columns = [
        col("Account"),
        col("Member").extra(),
        col("Mean"),
        col("Sigma"),
        col("Horizon").extra(),
        col("Requirement").tracked().sum(),
    ];
    let mut table = Table::new(columns.into_iter().chain([
        col("Used"),
        col("Status").main(),
        col("Call").sum(),
    ]));
    for result in view.run.of_model(Model::Power) {
        let (account, margin) = (
            &view.snapshot()[result.id],
            result.margin_as::<PowerMargin>(),
        );
        let (mean, sigma) = (
            money(margin.map(|margin| margin.terms.mean)),
            money(margin.map(|margin| margin.terms.sigma)),
        );
        let horizon = margin.map(|margin| margin.today.horizon_days as usize);
        let row = cells![
            &account.id,
            view.member_name(account.member),
            mean,
            sigma,
            horizon,
            result.requirement,
            common::used(result),
            result.status(),
            common::quiet_zero(result.called()),
        ];
        table.partial |= margin.is_none();
        table.push(row, Link::Account(result.id));
    }
    table.largest_first("Requirement")
}

pub(super) fn account(
    view: View<'_>,
    page: &mut Page,
    result: &AccountResult,
    margin: &PowerMargin,
) {
    let payments = margin
        .terms
        .payments
        .iter()
        .map(|payment| (payment.day.0.into(), payment.amount));
    let chart = Chart::new(Unit::Day, Unit::Money).line("paid", Tone::Accent, payments);
    let chart = if margin.terms.payments.is_empty() {
        chart
    } else {
        chart.level("μ", Tone::Good, margin.terms.mean).level(
            "μ + σ",
            Tone::Warn,
            margin.terms.mean + margin.terms.sigma,
        )
    };
    let (own, factor) = (
        float(margin.today.account_margin),
        float(margin.terms.credit_factor),
    );
    page.lead = cells![
        dim("Requirement = "),
        money(own),
        dim(" × credit factor "),
        price(factor)
    ];
    page.add(Place::Below, "How it adds up", terms(view, result, margin));
    page.add(Place::Beside, "Daily payments", chart);
    page.add(Place::Band, "Calendar", calendar::table(view, &[margin]));
    page.add(
        Place::Beside,
        "Delivery days",
        delivery_days(result.id, margin),
    );
}

fn terms(view: View<'_>, result: &AccountResult, margin: &PowerMargin) -> Table {
    let (params, days, amount) = (
        &view.run.case.params().power,
        margin.today.horizon_days,
        text::cents,
    );
    let (series, trades) = (
        text::count(margin.terms.payments.len(), "delivery day"),
        Link::PowerTrades(result.id, None),
    );
    let observed = |what: String, seen: f64, used: f64| {
        if used > seen {
            format!("the minimum; {what} is {}", amount(seen))
        } else {
            what
        }
    };
    let mut terms = Table::terms();
    terms.term(
        "Mean μ",
        cents(margin.terms.mean),
        observed(
            format!("the mean payment of {series}"),
            margin.terms.observed_mean,
            margin.terms.mean,
        ),
        trades.clone(),
    );
    terms.term(
        "Fluctuation σ",
        cents(margin.terms.sigma),
        observed(
            "√mean (payment − the one before)²".into(),
            margin.terms.observed_sigma,
            margin.terms.sigma,
        ),
        trades,
    );
    let set = if params.holiday_adjustment.is_some() {
        "days, as set"
    } else {
        "days, from the calendar"
    };
    terms.term(
        "Horizon T",
        days as usize,
        set,
        Link::parameter("power.holiday_adjustment"),
    );
    terms.term(
        "Initial margin",
        cents(margin.today.initial),
        format!("μ × {days} + {} × σ × √{days}", margin.terms.z),
        Link::parameter("power.confidence"),
    );
    terms.term(
        "Rounded",
        cents(float(margin.today.rounded)),
        format!("up to the next {}", number(params.rounding)),
        Link::parameter("power.rounding"),
    );
    if let Some(green) = margin.terms.green_row {
        let [value, mwh, undelivered] = [
            green.average_value,
            green.previous_month_mwh,
            green.undelivered_value,
        ]
        .map(number);
        terms.term(
            "Green electricity",
            cents(float(margin.terms.green)),
            format!(
                "{value} × {} × {mwh} MWh + {undelivered}",
                params.green_factor
            ),
            view.line_link(green.origin),
        );
    }
    let (own, factor) = (
        float(margin.today.account_margin),
        float(margin.terms.credit_factor),
    );
    terms.term(
        "Account margin",
        cents(own),
        format!("rounded + green, at least {}", number(params.min_margin)),
        Link::parameter("power.min_margin"),
    );
    let premium = text::rate(params.risk_premium[margin.terms.rating - 1]);
    let from = format!(
        "1 + {premium} for rating {} + {} buffer",
        margin.terms.rating,
        text::rate(params.buffer)
    );
    terms.term(
        "Credit factor",
        price(factor),
        from,
        Link::parameter("power.buffer"),
    );
    terms.result(
        "Requirement",
        cents(margin.requirement().to_f64()),
        format!("{} × {}", amount(own), number(factor)),
        None,
    );
    call_terms(&mut terms, result);
    if let Some(limit) = view.run.position_limit(result.id) {
        terms.term(
            "Limit use",
            cents(limit.used.to_f64()),
            limits::verdict(&limit).text(true),
            Link::Limit(result.id),
        );
    }
    terms
}

fn delivery_days(account: AccountId, margin: &PowerMargin) -> Table {
    let mut table = Table::new([col("Delivery"), col("Payment").main()]);
    margin.terms.payments.iter().rev().for_each(
        |&payments::Payment {
             ref day,
             amount: ref paid,
         }| {
            table.push(
                cells![*day, money(*paid)],
                Link::PowerTrades(account, Some(*day)),
            )
        },
    );
    table.with_bars("Payment").daily()
}

/// An account's trades, summed by delivery day and auction; or those of `only` one day.
pub(super) fn trades(view: View<'_>, account: AccountId, only: Option<Day>) -> Page {
    let columns = [
        col("Delivery"),
        col("Auction"),
        col("Traded").extra(),
        col("Value date"),
        col("Trades"),
        col("MWh").sum(),
        col("Payment").main().sum(),
    ];
    let mut table = Table::new(columns);
    for lot in view
        .run
        .case
        .ledger()
        .blotter()
        .lots(account)
        .rev()
        .filter(|lot| only.is_none_or(|day| day == lot.delivery))
    {
        let paid_on = payments::value_date(view.market().calendar(), lot);
        table.push(
            cells![
                lot.delivery,
                lot.auction.word(),
                lot.traded,
                paid_on,
                lot.trades,
                fixed(lot.mwh, 1),
                cents(float(lot.amount))
            ],
            view.line_link(lot.origin),
        );
    }
    let mut page = Page::new(
        only.map_or("Trades".into(), |day| format!("Delivery on {day}")),
        "power",
    );
    page.lead = cells![dim(
        "A day's payment is Σ MWh × price over its auctions, and 0 if the account sold on balance."
    )];
    page.add(Place::Below, "Trades by auction", table);
    page
}
