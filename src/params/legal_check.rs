//! Holding all parameters against the regulation, with what each check found.

use super::{Key, LegalRule, Overrides, legal::LimitedValue};
use crate::domain::{Notice, NoticeCode, text, words};

/// The share of its minimum capital that a house has to dedicate, under article 35.
const OWN_RESOURCES_SHARE: f64 = 0.25;

/// Ten years, in clearing days and in calendar days.
pub(crate) const TEN_YEARS: usize = 2500;
const TEN_CALENDAR_YEARS: usize = 3650;

/// For the buffer of each section, the look-back that is article 28's third tool in its place, and the days that takes.
const TEN_YEAR_TOOLS: [(&str, &str, usize); 3] = [
    ("rbm", "pamp.equity.lookbacks", TEN_YEARS),
    ("derivatives", "derivatives.lookback", TEN_YEARS),
    ("power", "power.lookback_days", TEN_CALENDAR_YEARS),
];

words!(
    /// What a legal check found, the gravest first.
    LegalFinding { Past = "past the limit", UsedUp = "buffer used up", ShortHistory = "short history", Met = "met" }
);

/// One value against one rule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LegalCheck {
    pub rule: LegalRule,
    /// None for a check of the data.
    pub key: Option<Key>,
    /// What was found, in words and without keys.
    pub found: String,
    pub finding: LegalFinding,
    /// What a run warns of.
    pub warning: Option<String>,
}

impl LegalCheck {
    pub fn notice(&self) -> Option<Notice> {
        Some(Notice::new(
            NoticeCode::LegalMinimum,
            self.warning.as_ref()?,
        ))
    }
}

impl Overrides {
    /// Every check that needs only the parameters.
    pub fn legal_checks(&self) -> Vec<LegalCheck> {
        let mut checks = Vec::new();
        for key in self.keys() {
            let limited = self.get(&key).map(|value| key.limited_values(value));
            checks.extend(
                limited
                    .iter()
                    .flatten()
                    .filter_map(|limited| self.check_limit(&key, limited)),
            );
        }
        checks.extend(self.check_own_resources());
        checks
    }

    /// A warning for each of those checks that is not met.
    pub fn legal_warnings(&self) -> Vec<Notice> {
        self.legal_checks()
            .iter()
            .filter_map(LegalCheck::notice)
            .collect()
    }

    fn check_limit(&self, key: &Key, limited: &LimitedValue<'_>) -> Option<LegalCheck> {
        let rule = limited.spec.legal?.rule;
        let among = if limited.field.is_some() {
            "among them "
        } else {
            ""
        };
        let mut check = LegalCheck {
            rule,
            key: Some(key.clone()),
            found: format!(
                "{}: {among}{}",
                text::capitalised(&key.name()),
                limited.spec.show(Some(limited.value))
            ),
            finding: LegalFinding::Met,
            warning: limited.warning(key),
        };
        if check.warning.is_none() {
            return Some(check);
        }
        if rule != LegalRule::Buffer {
            check.finding = LegalFinding::Past;
        } else if self.has_ten_year_tool(key) {
            check.rule = LegalRule::TenYears;
            check.found += ", but the look-back is ten years";
            check.warning = None;
        } else {
            check.finding = LegalFinding::UsedUp;
        }
        Some(check)
    }

    fn has_ten_year_tool(&self, buffer: &Key) -> bool {
        let mut own = TEN_YEAR_TOOLS
            .iter()
            .filter(|(section, ..)| *section == buffer.path()[0]);
        own.any(|(_, lookback, days)| self.largest_number(lookback) >= Some(*days as f64))
    }

    fn largest_number(&self, key: &str) -> Option<f64> {
        let key = Key::parse(key).ok()?;
        key.spec()
            .numbers(self.get(&key)?)
            .into_iter()
            .reduce(f64::max)
    }

    fn check_own_resources(&self) -> Option<LegalCheck> {
        let rule = LegalRule::OwnResources;
        let key = Key::parse("fund.dedicated_resources").ok()?;
        let dedicated = self.largest_number("fund.dedicated_resources")?;
        let least = OWN_RESOURCES_SHARE * self.largest_number("fund.minimum_capital")?;
        let is_met = dedicated >= least;
        let dedicated = text::number(dedicated);
        let least = text::number(least);
        let asked = format!(
            "{}, which is {least} by fund.minimum_capital",
            rule.in_words()
        );
        Some(LegalCheck {
            rule,
            found: format!("The {} are {dedicated}, against {least}", key.name()),
            finding: if is_met {
                LegalFinding::Met
            } else {
                LegalFinding::Past
            },
            warning: (!is_met).then(|| format!("{key} is {dedicated}. {}", rule.asks_for(&asked))),
            key: Some(key),
        })
    }
}
