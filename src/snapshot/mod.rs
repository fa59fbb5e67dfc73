//! A snapshot: files → checked frames → typed rows and a dense price history.
//!
//! This is the only module that knows about encodings, dialects or column names.

mod actions;
mod blank_terms;
mod collateral;
mod confirmed;
mod decisions;
mod folder;
mod fx;
mod fx_rates;
mod history;
mod ids;
pub(crate) mod import;
mod instruments;
pub(crate) mod limits;
mod links;
mod load;
mod lookup;
mod manifest;
mod members;
mod official;
mod positions;
mod power;
mod prices;
mod problem;
mod products;
mod read;
mod scenarios;
pub(crate) mod schema;
mod securities;
mod stated_terms;
#[cfg(test)]
mod tests;
mod toml_file;
mod trade_status;
mod trades;

use std::{ops::Index, sync::Arc};

pub(crate) use actions::{Action, Actions, Restatement};
pub(crate) use collateral::{Asset, Pledge};
pub(crate) use confirmed::{Confirmation, Confirmations};
pub(crate) use decisions::DECISIONS;
pub(crate) use folder::{Folder, MemoryFile};
pub(crate) use fx::Fx;
pub(crate) use history::{History, Landmarks, Prices};
pub(crate) use instruments::{Instrument, Outline, Relation};
pub(crate) use lookup::{KeyIdError, UnknownId};
pub(crate) use members::{Account, Member, MemberTerms};
pub(crate) use official::OfficialFigures;
pub(crate) use power::{Green, Lot, Order, Period, PowerProduct, PowerTables, Zone};
pub(crate) use problem::{Problem, Problems, place};
pub(crate) use products::{Product, ProductTerms, SpreadRule};
pub(crate) use read::{
    Conventions, FileInfo, RowQuestion, RowQuestions, encoding::TextEncoding, header::IGNORE,
};
pub(crate) use scenarios::{Scenario, WORST_MOVE};
pub(crate) use toml_file::{FORMAT, TomlFile, TomlStep};
pub(crate) use trades::{Trade, Trades};

use crate::{
    domain::{
        AccountId, Calendar, Currency, Dated, Day, InstrumentId, MemberId, Notice, Origin,
        ProductId, TimeZone,
    },
    params::Timeline,
};

pub(crate) use scenarios::{ScenarioMove, ScenarioTarget};

/// All that a clearing house's files say. Rows with an id are in order of id, and a handle such as [`MemberId`] is a
/// position among them.
///
/// It is cheap to clone: a what-if's snapshot shares every table that it leaves alone.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub name: String,
    /// Where it was read from.
    pub folder: Folder,
    /// The day of a run that names none.
    pub as_of: Day,
    /// The currency of all margins.
    pub base: Currency,
    /// The zone of all times and delivery hours.
    pub time_zone: TimeZone,
    /// The parameters of every day, by `params.toml` and `decisions.toml`.
    pub params: Timeline,
    pub members: Arc<Vec<Member>>,
    pub accounts: Arc<Vec<Account>>,
    pub instruments: Arc<Vec<Instrument>>,
    /// One for each of them.
    pub outlines: Arc<[Outline]>,
    pub calendar: Arc<Calendar>,
    /// Each close is in the units of its own day.
    pub prices: Arc<Prices>,
    pub actions: Arc<Actions>,
    pub fx: Arc<Fx>,
    pub trades: Arc<Trades>,
    /// The pledges of each account.
    pub collateral: Arc<Vec<Vec<Pledge>>>,
    pub scenarios: Arc<Vec<Scenario>>,
    pub power: Arc<PowerTables>,
    pub products: Arc<Vec<Product>>,
    /// The spreads between products, in order of priority.
    pub spreads: Arc<Vec<Dated<SpreadRule>>>,
    /// The files that were read. An [`Origin`] points into this list.
    pub files: Arc<Vec<FileInfo>>,
    /// What there was to say while reading them.
    pub notices: Arc<Vec<Notice>>,
    /// The rows that look odd.
    pub questions: Arc<RowQuestions>,
    pub confirmed: Arc<Confirmations>,
    pub official: Arc<OfficialFigures>,
    /// A hash of all tables, whatever form their files have.
    pub digest: u64,
}

impl Snapshot {
    pub fn member_ids(&self) -> impl Iterator<Item = MemberId> + use<> {
        (0..self.members.len()).map(MemberId::from)
    }

    pub fn account_ids(&self) -> impl Iterator<Item = AccountId> + use<> {
        (0..self.accounts.len()).map(AccountId::from)
    }

    pub fn instrument_ids(&self) -> impl Iterator<Item = InstrumentId> + use<> {
        (0..self.instruments.len()).map(InstrumentId::from)
    }

    pub fn product_ids(&self) -> impl Iterator<Item = ProductId> + use<> {
        (0..self.products.len()).map(ProductId::from)
    }

    /// Whether handles, and positions among the clearing days, mean the same in both snapshots.
    pub fn has_ids_of(&self, other: &Self) -> bool {
        same_ids(&self.members, &other.members, |member| &member.id)
            && same_ids(&self.accounts, &other.accounts, |account| &account.id)
            && same_ids(&self.products, &other.products, |product| &product.id)
            && same_ids(&self.instruments, &other.instruments, |instrument| {
                &instrument.id
            })
            && self.prices.days == other.prices.days
    }

    /// `trades.csv, line 12`. A row that no file holds comes from the what-if.
    pub fn place(&self, origin: Origin) -> String {
        match self.files.get(origin.file as usize) {
            Some(file) if origin.line > 0 => place(&file.name, origin.line),
            _ => "the what-if".into(),
        }
    }
}

fn same_ids<T>(rows: &[T], others: &[T], id_of: fn(&T) -> &str) -> bool {
    rows.iter().map(id_of).eq(others.iter().map(id_of))
}

/// Lets `snapshot[handle]` give the handle's row.
macro_rules! index_by {
    ($handle:ty, $table:ident, $row:ty) => {
        impl Index<$handle> for Snapshot {
            type Output = $row;

            fn index(&self, handle: $handle) -> &$row {
                &self.$table[handle.index()]
            }
        }
    };
}

index_by!(MemberId, members, Member);
index_by!(AccountId, accounts, Account);
index_by!(InstrumentId, instruments, Instrument);
index_by!(ProductId, products, Product);

/// Folds further values into a digest.
pub(crate) fn mix(digest: u64, bytes: impl AsRef<[u8]>) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(bytes.as_ref(), digest)
}
