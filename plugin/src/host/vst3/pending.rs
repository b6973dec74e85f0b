//! The parameter that the host set last. While it processes, the framework waits for the value to
//! come with a block, and until then would answer the host with the old one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const NOTHING: u64 = u64::MAX;

/// The id above the bits of the value, so that the audio thread can forget it without a lock.
pub struct Pending(AtomicU64);

impl Default for Pending {
    fn default() -> Self {
        Self(NOTHING.into())
    }
}

impl Pending {
    pub fn set(&self, id: u32, value: f64) {
        let bits = (value.clamp(0.0, 1.0) as f32).to_bits();
        self.0.store(u64::from(id) << 32 | u64::from(bits), Relaxed);
    }

    pub fn get(&self, id: u32) -> Option<f64> {
        let packed = self.0.load(Relaxed);
        (packed != NOTHING && packed >> 32 == u64::from(id))
            .then(|| f32::from_bits(packed as u32).into())
    }

    pub fn forget(&self) {
        self.0.store(NOTHING, Relaxed);
    }
}
