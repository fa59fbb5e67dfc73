//! Many series of one length, laid out for the product X Xᵀ v, in which X has a column for each series.
//!
//! That product is most of the work of a COH margin, and it is limited by how fast memory can be read. So the series
//! are copied into one stretch, which is read once from start to end.

use super::vector::vectorised;

/// So many series are worked on together, for so many days at a time.
const SERIES: usize = 4;
const DAYS: usize = 4;

type Days = [f64; DAYS];
type Tile = [Days; SERIES];

pub(super) struct Panel {
    /// Block by block of series, and within one in order of days. Zeros fill the last of each, and one further block.
    tiles: Vec<Tile>,
    pub series: usize,
    pub days: usize,
}

/// X Xᵀ v, with Xᵀ v.
pub(super) struct Product {
    pub by_day: Vec<f64>,
    /// The dot product of v with each series.
    pub by_series: Vec<f64>,
}

impl Panel {
    /// There is at least one series, of at least one day.
    pub fn new(series: &[&[f64]]) -> Self {
        let days = series[0].len();
        let zeros = vec![0.0; days];
        let blocks = series.len().div_ceil(SERIES) + 1;
        let mut tiles = Vec::with_capacity(blocks * days.div_ceil(DAYS));
        for block in 0..blocks {
            let own = std::array::from_fn(|place| {
                series
                    .get(block * SERIES + place)
                    .copied()
                    .unwrap_or(&zeros)
            });
            add_block(&mut tiles, own);
        }
        Self {
            tiles,
            series: series.len(),
            days,
        }
    }

    pub fn product(&self, vector: &[f64]) -> Product {
        let vector: Vec<Days> = vector.chunks(DAYS).map(padded).collect();
        let mut by_day = vec![[0.0; DAYS]; vector.len()];
        let mut by_series = multiply(&self.tiles, &vector, &mut by_day).into_flattened();
        by_series.truncate(self.series);
        let mut by_day = by_day.into_flattened();
        by_day.truncate(self.days);
        Product { by_day, by_series }
    }
}

fn padded(values: &[f64]) -> Days {
    std::array::from_fn(|day| values.get(day).copied().unwrap_or(0.0))
}

vectorised! {
    fn add_block(tiles: &mut Vec<Tile>, series: [&[f64]; SERIES]) {
        let [a, b, c, d] = series.map(|one| one.as_chunks::<DAYS>().0);
        for (((a, b), c), d) in a.iter().zip(b).zip(c).zip(d) {
            tiles.push([*a, *b, *c, *d]);
        }
        if !series[0].len().is_multiple_of(DAYS) {
            tiles.push(series.map(|one| padded(one.as_chunks::<DAYS>().1)));
        }
    }

    /// Gives each series' dot product with `vector`, and adds the series, times that, to `by_day`.
    ///
    /// A block is added while the next is being read, so that the processor has work while it waits for memory.
    fn multiply(tiles: &[Tile], vector: &[Days], by_day: &mut [Days]) -> Vec<[f64; SERIES]> {
        let blocks = tiles.chunks_exact(vector.len());
        let mut by_series = Vec::with_capacity(blocks.len());
        let mut block_before = &tiles[..vector.len()];
        let mut dots_before = [0.0; SERIES];
        for block in blocks {
            let mut sums = [[0.0; DAYS]; SERIES];
            let tile_pairs = block.iter().zip(block_before);
            for ((tile, tile_before), (entries, result)) in tile_pairs.zip(vector.iter().zip(&mut *by_day)) {
                let mut sum = *result;
                for series in 0..SERIES {
                    for day in 0..DAYS {
                        sums[series][day] += tile[series][day] * entries[day];
                        sum[day] += dots_before[series] * tile_before[series][day];
                    }
                }
                *result = sum;
            }
            // Without this barrier the optimiser shapes the loop above after the additions that follow.
            dots_before = std::hint::black_box(sums).map(|[a, b, c, d]| (a + b) + (c + d));
            block_before = block;
            by_series.push(dots_before);
        }
        by_series
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_product_is_that_of_plain_loops_in_every_shape() {
        for (count, days) in (1..10).flat_map(|count| (1..10).map(move |days| (count, days))) {
            let entry = |series: usize, day: usize| ((series * 7 + day * day) % 11) as f64 - 5.0;
            let rows: Vec<Vec<f64>> = (0..count)
                .map(|series| (0..days).map(|day| entry(series, day)).collect())
                .collect();
            let vector: Vec<f64> = (0..days).map(|day| entry(20, day)).collect();
            let dots: Vec<f64> = (0..count)
                .map(|series| (0..days).map(|day| entry(series, day) * vector[day]).sum())
                .collect();
            let sums: Vec<f64> = (0..days)
                .map(|day| {
                    (0..count)
                        .map(|series| entry(series, day) * dots[series])
                        .sum()
                })
                .collect();
            let product =
                Panel::new(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>()).product(&vector);
            assert_eq!((product.by_series, product.by_day), (dots, sums));
        }
    }
}
