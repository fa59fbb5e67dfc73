//! The register of parameters: each value with its last change and its last review.
//!
//! CCP Austria, Margin Calculation Methodology, chapter 4, and that of the Electricity Spot Market, chapter 5.

use toml::Value;

use super::{Decision, Key, Timeline};
use crate::domain::{Day, words};

/// The register as it stands on one day.
#[derive(Clone, Copy)]
pub(crate) struct Register<'a> {
    pub timeline: &'a Timeline,
    pub day: Day,
    /// `review.months`
    pub review_months: i32,
}

/// One parameter's line.
pub(crate) struct Entry<'a> {
    /// The day since which its value holds; none if no decision has set it.
    pub since: Option<Day>,
    /// The decision that its value is from.
    pub source: Option<&'a Decision>,
    pub last_review: Option<Day>,
    pub next_review: Option<Day>,
    pub is_overdue: bool,
}

words!(
    /// What a decision did to a parameter on one day.
    EventKind { Set = "set", Ended = "ended", Reviewed = "reviewed" }
);

/// One step in a parameter's timeline.
pub(crate) struct Event<'a> {
    pub day: Day,
    pub kind: EventKind,
    pub decision: &'a Decision,
    /// The value from that day on.
    pub value: Option<Value>,
}

impl<'a> Register<'a> {
    /// A what-if's value has no day and no author, and is no review.
    pub fn entry(self, key: &Key) -> Entry<'a> {
        let past = self
            .timeline
            .decisions()
            .iter()
            .filter(|decision| decision.effective <= self.day);
        let last_review = past
            .filter(|decision| decision.reviews(key))
            .map(|decision| decision.effective)
            .max();
        let next_review = last_review.map(|last| last.add_months(self.review_months));
        let is_decided = !self.timeline.is_edited(key);
        let mut changes = self.changes(key).into_iter();
        Entry {
            since: changes
                .rfind(|(day, ..)| *day <= self.day && is_decided)
                .map(|(day, ..)| day),
            source: self.timeline.source(key, self.day).filter(|_| is_decided),
            last_review,
            next_review,
            is_overdue: next_review.is_some_and(|next| next < self.day),
        }
    }

    /// All that was decided about a parameter, also for later days, oldest first.
    pub fn events(self, key: &Key) -> Vec<Event<'a>> {
        let mut steps = self.changes(key);
        for decision in self.timeline.decisions() {
            if decision.reviews(key) && !decision.set.has(key) {
                steps.push((decision.effective, EventKind::Reviewed, decision));
            }
        }
        steps.sort_by_key(|(day, ..)| *day);
        let events = steps.into_iter().map(|(day, kind, decision)| Event {
            day,
            kind,
            decision,
            value: self.timeline.on(day).get(key).cloned(),
        });
        events.collect()
    }

    /// The days on which a decision sets the value, or on which the one that had set it has ended.
    fn changes(self, key: &Key) -> Vec<(Day, EventKind, &'a Decision)> {
        let mut changes = Vec::new();
        for decision in self
            .timeline
            .decisions()
            .iter()
            .filter(|decision| decision.set.has(key))
        {
            changes.push((decision.effective, EventKind::Set, decision));
            let Some(until) = decision.until else {
                continue;
            };
            let held_to_its_end = self.timeline.source(key, until) == Some(decision);
            let is_succeeded = self
                .timeline
                .source(key, until + 1)
                .is_some_and(|next| next.effective > until);
            if held_to_its_end && !is_succeeded {
                changes.push((until + 1, EventKind::Ended, decision));
            }
        }
        changes.sort_by_key(|(day, ..)| *day);
        changes
    }

    /// The parameters whose review is overdue.
    pub fn overdue(self) -> Vec<Key> {
        let mut keys = self.timeline.keys();
        keys.retain(|key| self.entry(key).is_overdue);
        keys
    }

    /// The later days on which values change.
    pub fn coming_days(self) -> Vec<Day> {
        let later = self
            .timeline
            .turning_days()
            .into_iter()
            .filter(|day| *day > self.day);
        later
            .filter(|day| !self.changed_on(*day).is_empty())
            .collect()
    }

    /// The parameters whose value on a day is another than on the day before.
    fn changed_on(self, day: Day) -> Vec<Key> {
        self.timeline
            .on(day)
            .differences(&self.timeline.on(day - 1))
    }
}
