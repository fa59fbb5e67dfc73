//! The palette's commands for the lab: edits to data, sweeps, goal seek, and the pages that go with them.

use super::{app::App, palette::split_word};
use crate::{
    analysis::sweep::{Axes, read_goal},
    domain::*,
    engine::Change,
    params::Key,
    report::page::Link,
    snapshot::limits::AMOUNT,
};

/// Quoted words may hold spaces.
fn words(mut rest: &str) -> Vec<&str> {
    std::iter::from_fn(|| {
        (!rest.is_empty())
            .then(|| split_word(rest))
            .map(|(word, after)| (rest = after, word).1)
    })
    .collect()
}

/// A plain number: marks between thousands are read differently from one country to the next.
fn number(word: &str) -> Result<f64, String> {
    let ambiguous = word
        .rsplit_once([',', '.'])
        .is_some_and(|(whole, decimals)| {
            decimals.len() == 3 && !whole.trim_start_matches(['-', '+', '0']).is_empty()
        });
    let parsed = word
        .replace(',', ".")
        .replace('−', "-")
        .replace(['_', '\''], "")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && !ambiguous);
    parsed.ok_or_else(|| {
        format!("found `{word}`, expected a number without thousands marks, such as 1500 or 12.5")
    })
}

impl App {
    pub fn lab_command(&mut self, name: &str, rest: &str) -> Result<(), String> {
        let snapshot = self.snapshot()?;
        let account = |id: &str| {
            snapshot
                .find_account(id)
                .map(|found| snapshot[found].id.to_string())
        };
        let member = |id: &str| {
            snapshot
                .find_member(id)
                .map(|found| snapshot[found].id.to_string())
        };
        let instrument_id = |id: &str| {
            snapshot
                .find_instrument(id)
                .map(|found| snapshot[found].id.to_string())
        };
        let whole = |word: &str| {
            word.parse::<u32>()
                .map_err(|_| format!("found `{word}`, expected a whole number"))
        };
        let change = match (name, words(rest).as_slice()) {
            ("shock", [target, size]) => Change::Price {
                target: instrument_id(target).unwrap_or_else(|_| {
                    Kind::from_word(target)
                        .map_or(*target, |kind| kind.word())
                        .into()
                }),
                shock: number(size.trim_end_matches('%'))
                    .map(|size| float(decimal(size) / decimal(100.0)))?,
            },
            ("trade", [id, instrument, quantity, price @ ..]) if price.len() < 2 => {
                let price = price
                    .first()
                    .map(|price| {
                        price
                            .replace(',', ".")
                            .parse()
                            .map_err(|_| format!("found `{price}`, expected a price"))
                    })
                    .transpose()?;
                Change::Trade {
                    account: account(id)?,
                    instrument: instrument_id(instrument)?,
                    quantity: number(quantity)?,
                    price,
                }
            }
            ("remove", [id, instrument, line @ ..]) if line.len() < 2 => Change::Remove {
                account: account(id)?,
                instrument: instrument_id(instrument)?,
                line: line.first().map(|line| whole(line)).transpose()?,
            },
            ("rating", [id, rating]) => Change::Rating {
                member: member(id)?,
                rating: whole(rating)? as usize,
            },
            ("power-rating", [id, rating]) => Change::PowerRating {
                member: member(id)?,
                rating: whole(rating)? as usize,
            },
            ("collateral", [id, amount]) => Change::Collateral {
                account: account(id)?,
                amount: number(amount)?,
            },
            (_, words) => {
                return self
                    .lab_page(name, words)
                    .map(|link| self.go(&Link::Validation, vec![(link, text::title(name))]));
            }
        };
        change.check(&snapshot)?;
        self.say(format!("In the what-if: {change}"));
        self.edit(|what_if| _ = what_if.push(change));
        Ok(())
    }

    fn lab_page(&self, name: &str, words: &[&str]) -> Result<Link, String> {
        let snapshot = self.snapshot()?;
        Ok(match (name, words) {
            ("whatif", []) => Link::WhatIf,
            ("compare", [_, ..]) => Link::Compare(self.saved_what_if(&words.join(" "))?),
            ("since", [day]) => Link::DayOnDay(day.parse()?),
            ("challenger", [account]) => Link::Challenger(snapshot.find_account(account)?),
            ("simulate", [account]) => Link::Simulate(snapshot.find_account(account)?, None),
            ("simulate", [account, instrument, quantity]) => {
                let quantity = number(quantity)?.clamp(-AMOUNT, AMOUNT);
                Link::Simulate(
                    snapshot.find_account(account)?,
                    Some((snapshot.find_instrument(instrument)?, quantity)),
                )
            }
            ("seek", [key, goal]) => Link::Seek(Key::parse(key)?, read_goal(goal)?),
            ("sweep", _) => Link::Sweep(self.axes(words)?),
            _ => return Err(super::palette::usage(name)),
        })
    }

    /// Keys, each followed by its values or left to take some steps around its current one.
    fn axes(&self, words: &[&str]) -> Result<Axes, String> {
        let (current, mut axes) = (self.parameters().1, Vec::<(Key, Vec<toml::Value>)>::new());
        for word in words {
            match (Key::parse(word), axes.last_mut()) {
                (Err(_), Some((key, values))) => {
                    values.extend(Axes::read_values(word, |value| Ok(key.read_typed(value)?))?)
                }
                (key, _) => axes.push((key?, Vec::new())),
            }
        }
        let reach = if axes.len() > 1 { 2 } else { 5 };
        axes.iter_mut()
            .filter(|(_, values)| values.is_empty())
            .for_each(|(key, values)| *values = Axes::around(key, current.get(key), reach));
        Axes::new(axes)
    }
}
