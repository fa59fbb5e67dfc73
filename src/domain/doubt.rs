//! Reasons to think that a margin may be too low, and how far a figure can be trusted.

use std::ops::Range;

use strum::EnumMessage;

use super::{Day, InstrumentId, Name, Notice, NoticeCode, Subject, text, words};

words!(
    /// How far a figure can be trusted, best first. A sum of figures is as certain as the worst of them.
    Certainty { Firm = "firm", Doubtful = "doubtful", Incomplete = "incomplete" }
);

impl Certainty {
    /// That of a result which leaves out accounts if it `is_partial`, and rests on accounts whose worst is `self`.
    ///
    /// A result that has every figure it needs is not incomplete, even where one of its accounts lacks another.
    pub fn of_result(self, is_partial: bool) -> Self {
        if is_partial {
            Self::Incomplete
        } else {
            self.min(Self::Doubtful)
        }
    }

    pub fn doubtful_if(is_doubtful: bool) -> Self {
        if is_doubtful {
            Self::Doubtful
        } else {
            Self::Firm
        }
    }

    pub fn is_firm(self) -> bool {
        self == Self::Firm
    }
}

/// Something in the input that looks wrong. Its code, subject and date name it in the table `confirmed`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Doubt {
    pub code: NoticeCode,
    /// What it is about, as the files spell it: an instrument, a currency, an account, a table or a file.
    pub subject: Name,
    pub date: Day,
    /// What was seen.
    pub finding: String,
    /// What it leads to in the workstation.
    pub about: Subject,
    /// It is about no day in particular. Its date is the run's, and a confirmation holds from its own date on.
    pub is_standing: bool,
    /// The row of `actions` that would explain it.
    pub offer: Option<SplitOffer>,
    /// The closes that a what-if can leave out of PAMP.
    pub tick: Option<SuspectedTick>,
}

/// What names a doubt, in the table `confirmed` and from one run to the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DoubtName {
    pub code: NoticeCode,
    pub subject: Name,
    pub date: Day,
}

/// A split that a jump in the closes suggests.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SplitOffer {
    pub instrument: InstrumentId,
    pub ex_date: Day,
    /// New shares per old.
    pub ratio: f64,
}

impl SplitOffer {
    pub fn in_words(self) -> String {
        let ex_date = self.ex_date;
        if self.ratio < 1.0 {
            format!(
                "1 new share for {} old from {ex_date}",
                text::number(self.ratio.recip())
            )
        } else {
            format!(
                "{} new shares for 1 old from {ex_date}",
                text::number(self.ratio)
            )
        }
    }
}

/// Closes of one instrument that are suspected of being wrong.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SuspectedTick {
    pub instrument: InstrumentId,
    /// Their places among the clearing days.
    pub days: Range<usize>,
}

impl Doubt {
    pub fn new(code: NoticeCode, subject: &str, date: Day, finding: String) -> Self {
        Self {
            code,
            subject: subject.into(),
            date,
            finding,
            about: Subject::None,
            is_standing: false,
            offer: None,
            tick: None,
        }
    }

    pub fn name(&self) -> DoubtName {
        DoubtName {
            code: self.code,
            subject: self.subject.clone(),
            date: self.date,
        }
    }

    pub fn about(self, about: Subject) -> Self {
        Self { about, ..self }
    }

    pub fn standing(self) -> Self {
        Self {
            is_standing: true,
            ..self
        }
    }

    /// What to check, as a sentence.
    pub fn advice(&self) -> &'static str {
        self.code.get_message().unwrap_or_default()
    }

    /// What was seen, and what to check.
    pub fn message(&self) -> String {
        let stop = if self.finding.ends_with('?') { "" } else { "." };
        format!("{}{stop} {}", self.finding, self.advice())
    }

    pub fn notice(&self) -> Notice {
        Notice::new(self.code, &self.finding).about(self.about)
    }

    /// Nobody's word gives an incomplete account a figure.
    pub fn can_be_confirmed(&self) -> bool {
        self.code != NoticeCode::IncompleteAccount
    }
}
