mod caches;
mod past_days;
mod properties;
