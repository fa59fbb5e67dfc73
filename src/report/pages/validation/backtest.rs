//! The page of one back-test: an account's, or a risk parameter's.

use super::{
    lists::{family_topic, part_name},
    mended::{BothWays, Figures, as_on_screens},
    record::add_record,
    tools,
};
use crate::{
    analysis::backtest::parameters::{Family, Part},
    domain::*,
    engine::Halt,
    models::power::payments,
    report::{
        page::*,
        pages::{absent::Absent, models::model_topic, view::View},
    },
    snapshot::Asset,
};

/// The back-test of one risk factor, scan range, price buffer or haircut.
pub(crate) fn part(view: View<'_>, part: Part) -> Result<Page, Halt> {
    let title = part_name(view, part);
    let record = part.record(&view.run.case.inputs, &view.analyses.engine.cache);
    if record.observations.is_empty() {
        return Ok(untested(title));
    }
    let unit = match part.family() {
        Family::Instruments | Family::Haircuts => Unit::Rate,
        Family::Products | Family::Buffers => Unit::Number,
    };
    let holding_days = record.standard.holding_days;
    let mut page = Page::new(title, family_topic(part.family()));
    add_record(&mut page, &record, unit, |day| {
        prices_behind(view, part, day, holding_days)
    });
    if let Some(mended) = view.analyses.mended(&view.run.case, view.job)? {
        let doubts = mended.doubts_of_part(part);
        let if_mended = part.record(&mended.inputs, &view.analyses.engine.cache);
        let [as_given, if_mended] = [record, if_mended].map(|own| Figures {
            count: own.count(),
            peak_to_trough: None,
        });
        page.lead = BothWays {
            as_given,
            if_mended,
        }
        .sentence(&doubts, as_on_screens);
    }
    Ok(page)
}

/// The link to the prices that a part was tested against on a day.
fn prices_behind(view: View<'_>, part: Part, day: Day, holding_days: usize) -> Option<Link> {
    let market = view.market();
    let instrument = match part {
        Part::Instrument(id) | Part::Haircut(Asset::Security(id)) => id,
        Part::Haircut(Asset::Cash(currency)) => return Some(Link::Rates(currency)),
        Part::Product(id) => {
            market
                .back_to(Moment::end_of(day))
                .product_row(id)?
                .underlying
        }
        Part::Buffer(zone, hour) => return Some(Link::Buffer(zone, hour)),
    };
    let t = market.t_of(day)?;
    Some(Link::Closes(instrument, Some((t, t + holding_days))))
}

/// The back-test of an account under a model, its own or not.
pub(crate) fn account(view: View<'_>, id: AccountId, model: Model) -> Result<Page, Halt> {
    let tests = view
        .analyses
        .account_under(&view.run.case, id, model, view.job)?;
    let test = tests.find(id).ok_or(Absent::AccountTest)?;
    let title = format!("{} under {model}", view.market()[id].id);
    if test.record.observations.is_empty() {
        return Ok(untested(title));
    }
    let mut page = Page::new(title, model_topic(model));
    add_record(&mut page, &test.record, Unit::Money, |day| {
        Some(trades_behind(view, id, model, day))
    });
    let if_mended = match view.analyses.mended(&view.run.case, view.job)? {
        Some(mended) => mended.accounts(&view.analyses.engine, &tests, view.job)?,
        None => tests.clone(),
    };
    let figures = BothWays::of_account(test, if_mended.find(id).unwrap_or(test));
    page.lead = figures.sentence_about(view, &[id], as_on_screens)?;
    page.add_tile("peak to trough", "Peak to trough", figures.peak_to_trough());
    if let Some(days) = test.limit_breaches {
        page.add_tile("over the limit", "Days over its limit", days);
    }
    tools::add_panels(view, &mut page, test);
    Ok(page)
}

/// The link to what made an account's loss on a day: its positions, or its unpaid power trades at their peak.
fn trades_behind(view: View<'_>, account: AccountId, model: Model, day: Day) -> Link {
    match model.segment() {
        Segment::Cash | Segment::Derivatives => Link::Breach(account, model, day),
        Segment::Electricity => {
            let peak = payments::peak_unpaid(view.run.case.ledger().blotter(), account, day);
            Link::PowerTrades(account, Some(peak.day))
        }
    }
}

fn untested(title: String) -> Page {
    Page::message(
        title,
        "No past day can be tested. Each needs prices of its own, and others one holding period later.",
    )
}
