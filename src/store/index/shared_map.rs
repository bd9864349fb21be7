//! A sorted map whose clones share all that neither has changed.

use std::sync::Arc;

/// A change copies one chunk, and a clone one pointer for each.
const MAX_CHUNK: usize = 256;

type Chunk<K, V> = Arc<Vec<(K, V)>>;

#[derive(Clone)]
pub(super) struct SharedMap<K, V> {
    /// None is empty.
    chunks: Vec<Chunk<K, V>>,
    /// The last key of each chunk, side by side so that a search stays in the cache.
    lasts: Vec<K>,
    len: usize,
}

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        Self { chunks: Vec::new(), lasts: Vec::new(), len: 0 }
    }
}

impl<K: Copy + Ord, V: Copy> SharedMap<K, V> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Gives the key a value, or with `None` takes it out.
    pub fn set(&mut self, key: K, value: Option<V>) {
        if self.chunks.is_empty() {
            self.chunks.push(Arc::default());
            self.lasts.push(key);
        }
        let number = self.lasts.partition_point(|last| *last < key).min(self.chunks.len() - 1);
        let chunk = Arc::make_mut(&mut self.chunks[number]);
        self.len -= chunk.len();
        match (chunk.binary_search_by_key(&key, |(key, _)| *key), value) {
            (Ok(position), Some(value)) => chunk[position].1 = value,
            (Ok(position), None) => _ = chunk.remove(position),
            (Err(position), Some(value)) => chunk.insert(position, (key, value)),
            (Err(_), None) => {}
        }
        self.len += chunk.len();
        let Some(&(last, _)) = chunk.last() else {
            self.chunks.remove(number);
            self.lasts.remove(number);
            return;
        };
        self.lasts[number] = last;
        if chunk.len() > MAX_CHUNK {
            let upper = chunk.split_off(MAX_CHUNK / 2);
            chunk.shrink_to_fit();
            self.lasts.insert(number, chunk[chunk.len() - 1].0);
            self.chunks.insert(number + 1, Arc::new(upper));
        }
    }

    /// The entries from `low` to `high`, both included.
    #[inline]
    pub fn range(&self, low: K, high: K) -> Entries<'_, K, V> {
        let number = self.lasts.partition_point(|last| *last < low);
        let Some((chunk, later)) = self.chunks[number..].split_first() else {
            return Entries { chunk: &[], later: &[], high };
        };
        Entries { chunk: &chunk[chunk.partition_point(|(key, _)| *key < low)..], later, high }
    }
}

pub(super) struct Entries<'a, K, V> {
    chunk: &'a [(K, V)],
    later: &'a [Chunk<K, V>],
    high: K,
}

impl<K: Copy + Ord, V: Copy> Iterator for Entries<'_, K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        if self.chunk.is_empty() {
            self.chunk = self.later.split_off_first()?;
        }
        self.chunk.split_off_first().copied().filter(|(key, _)| *key <= self.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn it_agrees_with_a_plain_map_and_leaves_its_clones_alone() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut shared = SharedMap::default();
        let mut plain = BTreeMap::new();
        let mut clones = Vec::new();
        for step in 0..20_000 {
            let key = random.u16(..2000);
            // It fills in the first half, and empties in the second.
            let value = (step < 10_000 && random.u8(..4) > 0).then_some(step);
            shared.set(key, value);
            match value {
                Some(value) => plain.insert(key, value),
                None => plain.remove(&key),
            };
            if step % 500 == 0 {
                clones.push((shared.clone(), plain.clone()));
            }
        }
        for (shared, plain) in clones {
            let low = random.u16(..2000);
            let high = random.u16(low..2100);
            let expected = plain.range(low..=high).map(|(key, value)| (*key, *value));
            assert!(shared.range(low, high).eq(expected));
            assert_eq!(shared.len(), plain.len());
        }
    }
}
