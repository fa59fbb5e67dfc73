//! A snapshot: files → checked polars frames → typed rows and a dense price history.
//!
//! This is the only module that knows about encodings, dialects or column names.

mod collateral;
mod contracts;
mod doubts;
mod folder;
mod fx;
mod history;
mod ids;
pub(crate) mod import;
mod instruments;
pub(crate) mod limits;
mod load;
mod lookup;
mod market;
mod members;
mod power;
mod prices;
mod problem;
mod products;
mod read;
mod scenarios;
mod schema;
#[cfg(test)]
mod tests;
mod toml_file;
mod trades;

use std::{ops::Index, sync::Arc};

pub(crate) use collateral::{Asset, Pledge};
pub(crate) use doubts::{Doubt, Suspicion};
pub(crate) use folder::{Folder, MemoryFile};
pub(crate) use fx::Fx;
pub(crate) use history::{History, Prices};
pub(crate) use instruments::{Instrument, Relation};
pub(crate) use lookup::{KeyIdError, UnknownId};
pub(crate) use market::Market;
pub(crate) use members::{Account, Member, MemberTerms};
pub(crate) use power::{Auctions, Green, Lot, Order, Power, PowerProduct, Zone};
pub(crate) use problem::{Problem, Problems, place};
pub(crate) use products::{Product, ProductTerms, SpreadRule};
pub(crate) use read::{Conventions, FileInfo};
pub(crate) use scenarios::{Scenario, Size, Target, WORST_MOVE};
pub(crate) use toml_file::{FORMAT, TomlFile, TomlStep};
pub(crate) use trades::{Trade, Trades};

use crate::{domain::*, params::Overrides};

/// Cheap to clone: a what-if's snapshot shares every table that it leaves alone.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub name: String,
    pub folder: Folder,
    pub as_of: Day,
    pub base: Currency,
    /// From `params.toml`.
    pub params: Overrides,
    pub members: Arc<Vec<Member>>,
    pub accounts: Arc<Vec<Account>>,
    pub instruments: Arc<Vec<Instrument>>,
    pub calendar: Arc<Calendar>,
    pub prices: Arc<Prices>,
    pub fx: Arc<Fx>,
    pub trades: Arc<Trades>,
    /// Per account.
    pub collateral: Arc<Vec<Vec<Pledge>>>,
    pub scenarios: Arc<Vec<Scenario>>,
    pub power: Arc<Power>,
    pub products: Arc<Vec<Product>>,
    /// In order of priority.
    pub spreads: Arc<Vec<Dated<SpreadRule>>>,
    pub files: Arc<Vec<FileInfo>>,
    pub notices: Arc<Vec<Notice>>,
    /// A hash of all tables, whatever form their files have.
    pub digest: u64,
    /// A hash of the overrides of products that change positions or option values.
    pub pricing_digest: u64,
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

    /// Whether handles mean the same rows in both snapshots.
    pub fn has_ids_of(&self, other: &Self) -> bool {
        fn ids(snapshot: &Snapshot) -> impl Iterator<Item = (u8, &Name)> {
            let members = snapshot.members.iter().map(|member| (0, &member.id));
            let accounts = snapshot.accounts.iter().map(|account| (1, &account.id));
            members
                .chain(accounts)
                .chain(snapshot.products.iter().map(|product| (3, &product.id)))
                .chain(
                    snapshot
                        .instruments
                        .iter()
                        .map(|instrument| (2, &instrument.id)),
                )
        }
        ids(self).eq(ids(other)) && self.prices.days == other.prices.days
    }

    pub fn has_model(&self, model: Model) -> bool {
        self.accounts.iter().any(|account| account.model == model)
    }

    /// `trades.csv, line 12`; a row that no file holds comes from the what-if.
    pub fn place(&self, origin: Origin) -> String {
        let file = self
            .files
            .get(origin.file as usize)
            .filter(|_| origin.line > 0);
        file.map_or("the what-if".into(), |file| {
            problem::place(&file.name, origin.line)
        })
    }
}

macro_rules! index_by {
    ($($id:ty => $table:ident: $row:ty),*) => {$(
        impl Index<$id> for Snapshot {
            type Output = $row;

            fn index(&self, id: $id) -> &$row {
                &self.$table[id.index()]
            }
        }
    )*};
}

index_by!(MemberId => members: Member, AccountId => accounts: Account, InstrumentId => instruments: Instrument, ProductId => products: Product);

/// Folds further values into a digest.
pub(crate) fn mix(digest: u64, bytes: impl AsRef<[u8]>) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(bytes.as_ref(), digest)
}
