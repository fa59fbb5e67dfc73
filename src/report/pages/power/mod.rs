//! The Power screen: its accounts, and one account's payments and formula.

pub(crate) mod buffers;
mod calendar;
pub(super) mod limits;

use super::{View, account::call_terms, accounts, lacking};
use crate::{
    domain::{text::number, *},
    engine::AccountResult,
    models::power::{self, Margin},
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
        let margins: Vec<&Margin> = view
            .run
            .of_model(Model::Power)
            .filter_map(AccountResult::power)
            .collect();
        accounts::tiles(&mut page, view.run.of_model(Model::Power));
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
        let (account, margin) = (&view.snapshot()[result.id], result.power());
        let (mean, sigma) = (
            money(margin.map(|margin| margin.mean)),
            money(margin.map(|margin| margin.sigma)),
        );
        let horizon = margin.map(|margin| margin.horizon_days as usize);
        let row = cells![
            &account.id,
            view.member_name(account.member),
            mean,
            sigma,
            horizon,
            result.requirement,
            accounts::used(result),
            result.status(),
            accounts::quiet_zero(result.called()),
        ];
        table.partial |= margin.is_none();
        table.push(row, Link::Account(result.id));
    }
    table.largest_first("Requirement")
}

pub(super) fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &Margin) {
    let payments = margin
        .payments
        .iter()
        .map(|(day, paid)| (day.0.into(), *paid));
    let chart = Chart::new(Unit::Day, Unit::Money).line("paid", Tone::Accent, payments);
    let chart = if margin.payments.is_empty() {
        chart
    } else {
        chart.level("μ", Tone::Good, margin.mean).level(
            "μ + σ",
            Tone::Warn,
            margin.mean + margin.sigma,
        )
    };
    let (own, factor) = (
        float(margin.account_margin(margin.horizon_days)),
        float(margin.credit_factor),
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

fn terms(view: View<'_>, result: &AccountResult, margin: &Margin) -> Table {
    let (params, days, amount) = (
        &view.run.case.params.power,
        margin.horizon_days,
        text::cents,
    );
    let (series, trades) = (
        text::count(margin.payments.len(), "delivery day"),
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
        cents(margin.mean),
        observed(
            format!("the mean payment of {series}"),
            margin.observed_mean,
            margin.mean,
        ),
        trades.clone(),
    );
    terms.term(
        "Fluctuation σ",
        cents(margin.sigma),
        observed(
            "√mean (payment − the one before)²".into(),
            margin.observed_sigma,
            margin.sigma,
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
        cents(margin.initial(days)),
        format!("μ × {days} + {} × σ × √{days}", margin.z),
        Link::parameter("power.confidence"),
    );
    terms.term(
        "Rounded",
        cents(float(margin.rounded(days))),
        format!("up to the next {}", number(params.rounding)),
        Link::parameter("power.rounding"),
    );
    if let Some(green) = margin.green_terms {
        let [value, mwh, undelivered] = [
            green.average_value,
            green.previous_month_mwh,
            green.undelivered_value,
        ]
        .map(number);
        terms.term(
            "Green electricity",
            cents(float(margin.green)),
            format!(
                "{value} × {} × {mwh} MWh + {undelivered}",
                params.green_factor
            ),
            view.line_link(green.origin),
        );
    }
    let (own, factor) = (
        float(margin.account_margin(days)),
        float(margin.credit_factor),
    );
    terms.term(
        "Account margin",
        cents(own),
        format!("rounded + green, at least {}", number(params.min_margin)),
        Link::parameter("power.min_margin"),
    );
    let premium = text::rate(params.risk_premium[margin.rating - 1]);
    let from = format!(
        "1 + {premium} for rating {} + {} buffer",
        margin.rating,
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
    call_terms(view, &mut terms, result);
    if let Some((_, limit)) = view
        .run
        .limits()
        .into_iter()
        .find(|(id, _)| *id == result.id)
    {
        terms.term(
            "Limit use",
            cents(limit.used().to_f64()),
            limits::verdict(&limit).text(true),
            Link::Limit(result.id),
        );
    }
    terms
}

fn delivery_days(account: AccountId, margin: &Margin) -> Table {
    let mut table = Table::new([col("Delivery"), col("Payment").main()]);
    margin.payments.iter().rev().for_each(|(day, paid)| {
        table.push(
            cells![*day, money(*paid)],
            Link::PowerTrades(account, Some(*day)),
        )
    });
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
    for lot in power::lots(view.market(), account)
        .rev()
        .filter(|lot| only.is_none_or(|day| day == lot.delivery))
    {
        let paid_on = power::limits::value_date(view.market(), lot);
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
