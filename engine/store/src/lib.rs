//! How Quoin puts a finished file on disk: an export, the settings, or an entry of a [`Cache`].
//!
//! A reader of any of them sees the old file or the new one, never a part.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! let cache = quoin_store::Cache::new(folder.path().join("figures"), 500);
//! cache.put("plot", b"", b"%PDF")?;
//! assert_eq!(*cache.get("plot").unwrap().content, *b"%PDF");
//! # Ok::<(), std::io::Error>(())
//! ```

mod atomic;
mod cache;
mod draft;

pub use atomic::{write_output, write_user_data};
pub use cache::{Cache, CacheEntry};
