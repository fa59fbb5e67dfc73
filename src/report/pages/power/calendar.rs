//! The coming weeks: each day's horizon, and the margin that it will bring.

use crate::{
    domain::*,
    models::power::{PowerMargin, calendar},
    params::PowerParams,
    report::{page::*, pages::view::View},
};

/// Far enough to see Easter from Christmas.
const DAYS_AHEAD: i32 = 126;

/// The margin of some accounts on each coming day, were their payments to stay as they are.
pub(super) struct Outlook<'a> {
    calendar: &'a Calendar,
    days: Vec<DayAhead>,
}

/// The run of one coming day.
struct DayAhead {
    day: Day,
    horizon_days: i32,
    /// Its horizon is longer than the usual one.
    is_raised: bool,
    /// None if an account would have no figure.
    margin: Option<Money>,
}

impl<'a> Outlook<'a> {
    /// Starts on the run's own day.
    pub fn new(view: View<'a>, margins: &[&PowerMargin]) -> Self {
        let params = &view.run.case.params().power;
        let calendar = view.market().calendar();
        let mut days = Vec::new();
        for days_ahead in 0..DAYS_AHEAD {
            let day = view.market().day() + days_ahead;
            let horizon_days = calendar::horizon(calendar, day, params);
            days.push(DayAhead {
                day,
                horizon_days,
                is_raised: horizon_days > params.base_horizon,
                margin: total_over(margins, horizon_days, params),
            });
        }
        Self { calendar, days }
    }

    /// One row for each day.
    pub fn table(&self) -> Table {
        let mut table = Table::list();
        table.add_column("run_day", "Run day");
        table.add_column("day", "Day");
        table.add_column("horizon", "Horizon").main();
        let margin = table.add_column("margin", "Margin").tracked().handle();
        table.add_column("value_date", "Value date");
        table.add_column("unpaid", "Unpaid");
        table.add_column("note", "Note");
        let link = Link::parameter("power.base_horizon");
        for ahead in &self.days {
            let day = ahead.day;
            let is_day_off = !self.calendar.is_business_day(day);
            let unpaid_days = calendar::unpaid(self.calendar, day);
            let cells = cells![
                Cell::from(day).tone_if(is_day_off, Tone::Dim),
                Cell::from(day.date().format("%a").to_string()).tone_if(is_day_off, Tone::Dim),
                fixed(f64::from(ahead.horizon_days), 0).tone_if(ahead.is_raised, Tone::Warn),
                Cell::from(ahead.margin).tone_if(ahead.is_raised, Tone::Warn),
                calendar::value_date(self.calendar, day + 1),
                unpaid_days,
                self.note(ahead, unpaid_days),
            ];
            table.add_row(day, cells, link.clone());
        }
        table.note = cells![dim(
            "At today's μ and σ. Horizon and unpaid count delivery days; the value date is of the next day's delivery."
        )];
        table.with_bars(margin).daily()
    }

    /// A warning if the horizon does not cover all that is unpaid; else the name of a holiday.
    fn note(&self, ahead: &DayAhead, unpaid_days: usize) -> Cell {
        if unpaid_days > ahead.horizon_days as usize {
            return Cell::from("unpaid > horizon").tone(Tone::Bad);
        }
        match self.calendar.holidays.get(&ahead.day) {
            Some(name) if name.is_empty() => dim("holiday"),
            Some(name) => dim(&**name),
            None => Cell::default(),
        }
    }

    /// One bar for each day. Those with a raised horizon stand out.
    pub fn chart(&self) -> Chart {
        let usual = self.days.iter().filter(|ahead| !ahead.is_raised);
        let raised = self.days.iter().filter(|ahead| ahead.is_raised);
        Chart::new(Unit::Day, Unit::Money)
            .bars("usual", Tone::Accent, usual.filter_map(DayAhead::point))
            .bars("holidays", Tone::Warn, raised.filter_map(DayAhead::point))
    }
}

impl DayAhead {
    fn point(&self) -> Option<(f64, f64)> {
        Some((f64::from(self.day.0), self.margin?.to_f64()))
    }
}

/// The sum of the accounts' requirements under a horizon; none if one of them has no figure.
fn total_over(margins: &[&PowerMargin], horizon_days: i32, params: &PowerParams) -> Option<Money> {
    let mut total = Money::ZERO;
    for margin in margins {
        total = total + margin.terms.over(horizon_days, params).ok()?.requirement;
    }
    Some(total)
}
