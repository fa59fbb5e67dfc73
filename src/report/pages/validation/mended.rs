//! Saying which back-tested figures rest on doubtful closes, and what they would be if those were mended.

use crate::{
    analysis::backtest::{Count, Summary, accounts::AccountTest, procyclicality::Measures},
    domain::*,
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// The figures of a back-test that a doubtful close can move.
#[derive(Clone, Copy)]
pub(crate) struct Figures {
    pub count: Count,
    pub peak_to_trough: Option<f64>,
}

/// Some figures as the files give them, and with mended closes.
#[derive(Clone, Copy)]
pub(crate) struct BothWays {
    pub as_given: Figures,
    pub if_mended: Figures,
}

impl BothWays {
    /// Those of all accounts.
    pub fn of_house(view: View<'_>) -> Result<Self, Halt> {
        let case = &view.run.case;
        let both = [
            view.analyses.all_accounts(case, view.job)?,
            view.analyses.all_accounts_if_mended(case, view.job)?,
        ];
        let [as_given, if_mended] = both.map(|models| Figures {
            count: models.iter().map(|tests| tests.count()).sum(),
            peak_to_trough: Measures::of_house(&models).peak_to_trough,
        });
        Ok(Self {
            as_given,
            if_mended,
        })
    }

    pub fn of_account(as_given: &AccountTest, if_mended: &AccountTest) -> Self {
        let [as_given, if_mended] = [as_given, if_mended].map(|test| Figures {
            count: test.record.count(),
            peak_to_trough: test.measures().peak_to_trough,
        });
        Self {
            as_given,
            if_mended,
        }
    }

    fn breaches_differ(&self) -> bool {
        self.as_given.count.breaches != self.if_mended.count.breaches
    }

    /// None if it reads the same both ways.
    pub fn other_peak_to_trough(&self) -> Option<f64> {
        let shown = |figures: Figures| figures.peak_to_trough.map(|ratio| round_to(ratio, 2));
        shown(self.if_mended).filter(|mended| Some(*mended) != shown(self.as_given))
    }

    /// With the mark of a doubt where it would differ.
    pub fn peak_to_trough(&self) -> Cell {
        fixed(self.as_given.peak_to_trough, 2).certain_as(Certainty::doubtful_if(
            self.other_peak_to_trough().is_some(),
        ))
    }

    pub fn breaches(&self) -> Cell {
        Cell::from(self.as_given.count.breaches)
            .certain_as(Certainty::doubtful_if(self.breaches_differ()))
    }

    /// What would be different, as a sentence; nothing if all would be the same. `doubts` are those that were mended.
    pub fn sentence(&self, doubts: &[&Doubt], write_day: fn(Day) -> String) -> Vec<Cell> {
        let mut others = Vec::new();
        if let Some(ratio) = self.other_peak_to_trough() {
            others.push(format!("a peak to trough of {}", text::fixed(ratio, 2)));
        }
        if self.breaches_differ() {
            others.push(breaches_in_words(self.if_mended.count.breaches));
        }
        if others.is_empty() {
            return Vec::new();
        }
        let closes: Vec<String> = doubts
            .iter()
            .map(|doubt| format!("{} on {}", doubt.subject, write_day(doubt.date)))
            .collect();
        let closes = text::some_of(&closes.iter().map(String::as_str).collect::<Vec<_>>());
        let plural = if doubts.len() == 1 { "" } else { "s" };
        let warning = format!(
            " Mending the doubtful close{plural} of {closes} would give {}.",
            text::all_of(&others)
        );
        cells![Cell::from(warning).tone(Tone::Warn)]
    }

    /// The sentence about some accounts' figures.
    pub fn sentence_about(
        &self,
        view: View<'_>,
        accounts: &[AccountId],
        write_day: fn(Day) -> String,
    ) -> Result<Vec<Cell>, Halt> {
        let mended = view.analyses.mended(&view.run.case, view.job)?;
        Ok(mended.map_or_else(Vec::new, |mended| {
            self.sentence(&mended.doubts_of_accounts(accounts), write_day)
        }))
    }
}

pub(crate) fn breaches_in_words(count: usize) -> String {
    let plural = if count == 1 { "" } else { "es" };
    format!("{} breach{plural}", text::fixed(count as f64, 0))
}

/// A day as screens write it.
pub(super) fn as_on_screens(day: Day) -> String {
    day.to_string()
}

/// What a page with the house's peak to trough has to add.
pub(crate) fn house_sentence(view: View<'_>) -> Result<Vec<Cell>, Halt> {
    let accounts: Vec<AccountId> = view.market().account_ids().collect();
    BothWays::of_house(view)?.sentence_about(view, &accounts, as_on_screens)
}

/// The breaches that there would be; nothing if they are the same.
pub(super) fn other_breaches(as_given: &Summary, if_mended: &Summary) -> Cell {
    let breaches = if_mended.count.breaches;
    Cell::from(Some(breaches).filter(|_| breaches != as_given.count.breaches)).tone(Tone::Warn)
}
