mod caches;
mod properties;
