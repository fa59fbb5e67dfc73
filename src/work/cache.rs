//! Results that are kept under their own inputs.
//!
//! A cached calculation is a function without a `self` and without captured variables. Whatever it reads is
//! therefore among its inputs, and the inputs are its key: there is no key to keep in step by hand.

use std::{
    any::{Any, TypeId},
    collections::HashMap,
    convert::Infallible,
    sync::{Arc, Mutex, PoisonError},
};

use super::recent::Recent;

/// A step of a run that is worth keeping. It is quick to make, and fills in its parts when they are first asked for.
pub(crate) trait Stage: Send + Sync + Sized + 'static {
    type Inputs: PartialEq + Send + 'static;

    /// `cache` gives the stages that this one is built from.
    fn compute(inputs: &Self::Inputs, cache: &Cache) -> Self;
}

/// The last few results of every kind of calculation.
#[derive(Default)]
pub(crate) struct Cache(Mutex<HashMap<TypeId, Arc<dyn Any + Send + Sync>>>);

impl Cache {
    /// Room for the baseline, the what-if, the day before of each, and one more.
    pub const USUAL_SIZE: usize = 5;

    pub fn stage<S: Stage>(&self, inputs: S::Inputs) -> Arc<S> {
        let compute =
            |inputs: &S::Inputs, cache: &Self| Ok::<S, Infallible>(S::compute(inputs, cache));
        let Ok(stage) = self.get(inputs, Self::USUAL_SIZE, self, compute);
        stage
    }

    /// The result for `inputs`. `tools` are for what cannot change a result, such as other caches and progress.
    pub fn get<K, V, E, Tools>(
        &self,
        inputs: K,
        kept: usize,
        tools: Tools,
        compute: fn(&K, Tools) -> Result<V, E>,
    ) -> Result<Arc<V>, E>
    where
        K: PartialEq + Send + 'static,
        V: Send + Sync + 'static,
    {
        self.recent()
            .find_or_compute(inputs, kept, |inputs| compute(inputs, tools))
    }

    /// The result for `inputs`, if it is there already.
    pub fn peek<K, V>(&self, inputs: &K) -> Option<Arc<V>>
    where
        K: PartialEq + Send + 'static,
        V: Send + Sync + 'static,
    {
        self.recent().find(inputs)
    }

    /// Each pair of input and result types has a list of its own.
    fn recent<K, V>(&self) -> Arc<Recent<K, V>>
    where
        K: Send + 'static,
        V: Send + Sync + 'static,
    {
        let mut lists = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let list = lists
            .entry(TypeId::of::<Recent<K, V>>())
            .or_insert_with(|| Arc::new(Recent::<K, V>::default()));
        list.clone().downcast().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Square(u32);

    impl Stage for Square {
        type Inputs = u32;

        fn compute(number: &u32, _: &Cache) -> Self {
            Self(number * number)
        }
    }

    #[test]
    fn the_least_recently_used_result_goes_first() {
        let cache = Cache::default();
        let one = cache.stage::<Square>(1);
        for number in [2, 3, 4, 5, 1, 6] {
            assert_eq!(cache.stage::<Square>(number).0, number * number);
        }
        assert!(Arc::ptr_eq(&one, &cache.stage(1)));
        assert!(cache.peek::<u32, Square>(&2).is_none());
    }
}
