//! Sides that are written as codes.

use std::collections::BTreeSet;

use super::{
    other_data::{ALL_ROWS, NO_ROW},
    prepare::TitledSheet,
    recognise::Recogniser,
};
use crate::{
    domain::{Notice, NoticeCode, Side, Word, text},
    snapshot::{
        Problem,
        read::{
            convert::word_position,
            header::{self, FileHeader},
            unused::side_of,
        },
        schema::{SnapshotTable, TradesTable},
    },
};

/// Pairs of codes that need no flag, each as its purchase and its sale: a sign, and the field Side of FIX.
const USUAL_CODES: [[&str; 2]; 2] = [["1", "-1"], ["1", "2"]];

pub(super) const FLAGS: [&str; 2] = ["false", "true"];

/// The side that a yes stands for under a title such as `is_buy`.
pub(super) fn flagged_side(title: &str) -> Option<Side> {
    match header::folded(title).strip_prefix("is")? {
        "buy" | "long" | "buyer" => Some(Side::Buy),
        "sell" | "short" | "sale" | "seller" => Some(Side::Sell),
        _ => None,
    }
}

impl Recogniser<'_> {
    /// The sheet with `buy` and `sell` in the place of codes; none if it has no codes.
    pub fn with_side_words(
        &mut self,
        sheet: &TitledSheet,
        header: &FileHeader,
    ) -> Result<Option<TitledSheet>, Problem> {
        let is_sure = |place: &usize| {
            header::meaning(TradesTable::SCHEMA.name, &header.titles[*place])
                .is_none_or(|found| !found.is_loose)
        };
        let place = header.place_of(TradesTable::SIDE.name());
        if let Some(place) = place.filter(|_| self.hints.sell.is_none())
            && let Some(worded) = with_single_words(sheet, place)
        {
            return Ok(Some(worded));
        }
        let is_flag = |place: &usize| {
            self.header
                .get(*place)
                .is_some_and(|title| flagged_side(title).is_some())
        };
        let Some(place) =
            place.filter(|place| is_sure(place) || is_flag(place) || self.hints.sell.is_some())
        else {
            return match self.hints.sell.as_deref() {
                Some(ALL_ROWS) => {
                    self.given
                        .push((TradesTable::SIDE.name().into(), Side::Sell.word().into()));
                    Ok(None)
                }
                None | Some(NO_ROW) => Ok(None),
                Some(_) => Err(Problem::new(
                    self.name,
                    "has no column of sides for --sell; name it with --map side=COLUMN",
                )),
            };
        };
        let code_of = |row: usize| sheet.cells.cell(row, place).to_string().to_uppercase();
        let written: BTreeSet<String> = sheet.data_rows().map(code_of).collect();
        let codes: Vec<&str> = written
            .iter()
            .map(String::as_str)
            .filter(|code| !code.is_empty())
            .collect();
        let Some(sale) =
            self.code_of_sales(&codes, self.header.get(place).map_or("", String::as_str))?
        else {
            return Ok(None);
        };
        let message = format!(
            "{}: the side `{sale}` is read as a sale, and any other as a purchase",
            self.name
        );
        self.notices.push(Notice::new(NoticeCode::Added, message));
        Ok(Some(sheet.with_cells(place, |row| match code_of(row) {
            code if code.is_empty() => None,
            code if code == sale => Some(Side::Sell.word().into()),
            _ => Some(Side::Buy.word().into()),
        })))
    }

    /// None where the reader knows the words, or will refuse one of them by its line.
    fn code_of_sales(&self, codes: &[&str], title: &str) -> Result<Option<String>, Problem> {
        let refusal = |remedy: &str| {
            Problem::new(
                self.name,
                format!(
                    "the sides under `{title}` are {}; {remedy}",
                    text::some_of(codes)
                ),
            )
        };
        if let Some(given) = &self.hints.sell {
            let sale = given.to_uppercase();
            let purchases = codes.iter().filter(|code| **code != sale);
            let is_sale_word =
                |code: &&str| word_position(code, Side::WORDS) == Some(Side::Sell as usize);
            if purchases.clone().count() > 1
                || (codes.len() == 1 && purchases.clone().any(is_sale_word))
            {
                return Err(refusal(&format!(
                    "--sell {given} must leave one code, that of a purchase"
                )));
            }
            return Ok(Some(sale));
        }
        if let Some(flagged) = flagged_side(title)
            && codes
                .iter()
                .all(|code| word_position(code, &FLAGS).is_some())
        {
            let of_sale = usize::from(flagged == Side::Sell);
            let sale = codes
                .iter()
                .find(|code| word_position(code, &FLAGS) == Some(of_sale));
            return Ok(Some(sale.unwrap_or(&FLAGS[of_sale]).to_string()));
        }
        let mut usual = USUAL_CODES.iter();
        if let Some([_, sale]) =
            usual.find(|pair| codes.len() == 2 && pair.iter().all(|code| codes.contains(code)))
        {
            return Ok(Some(sale.to_string()));
        }
        let is_unknown_code = |code: &&str| word_position(code, Side::WORDS).is_none();
        if codes.len() <= 2 && codes.iter().any(is_unknown_code) {
            return Err(refusal("give the one that is a sale with --sell CODE"));
        }
        Ok(None)
    }
}

/// The sheet with one word for each phrase such as `Market buy`; none unless it has some, and every cell says a side.
fn with_single_words(sheet: &TitledSheet, place: usize) -> Option<TitledSheet> {
    let text = |row: usize| sheet.cells.cell(row, place).to_string();
    let has_phrase = sheet
        .data_rows()
        .any(|row| word_position(&text(row), Side::WORDS).is_none());
    let all_are_sides = sheet.data_rows().all(|row| side_of(&text(row)).is_some());
    (has_phrase && all_are_sides)
        .then(|| sheet.with_cells(place, |row| Some(side_of(&text(row))?.word().into())))
}
