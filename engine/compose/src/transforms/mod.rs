//! The transform in force at each node of a shipped box tree.
//!
//! TeX knows nothing of rotation or scaling. A special or a literal changes the matrix, and all that is drawn after it
//! is affected, whatever box it is in. So a page is run in the order of drawing, by the same code that draws it, and
//! each change is noted in the list where it happens. A box has the transform that is in force where it begins.

mod walk;

use quoin_boxes::Page;
use quoin_scene::Transform;

use crate::{pdf_mode::LiteralFollower, specials::SpecialFollower};

/// The transforms of one page, in scaled points about TeX's origin. The default has none.
#[derive(Debug, Default)]
pub struct PageTransforms {
    /// Without the identity, which has the number 0.
    transforms: Vec<Transform>,
    /// For each list in which the transform changes: the children from which on it is another, by rising index.
    lists: Vec<Vec<(u32, TransformKey)>>,
    root: TransformKey,
}

/// Stands for one node in [`PageTransforms`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TransformKey {
    transform: u32,
    /// From 1, or 0 if all inside the node has its transform.
    list: u32,
}

impl PageTransforms {
    /// Takes a pass over the page, and runs its specials or literals.
    pub fn of(page: &Page) -> PageTransforms {
        match &page.pdf {
            Some(pdf) => LiteralFollower::new(pdf).map(|mut it| walk::record(page, &mut it)).unwrap_or_default(),
            None => SpecialFollower::run(page.magnification, |it: &mut SpecialFollower| walk::record(page, it)),
        }
    }

    /// The key of the page's root box.
    pub fn root(&self) -> TransformKey {
        self.root
    }

    /// The key of a box's child with this index, or of this copy of the box in leaders.
    pub fn child(&self, parent: TransformKey, index: u32) -> TransformKey {
        let Some(changes) = parent.list.checked_sub(1).and_then(|list: u32| self.lists.get(list as usize)) else {
            return parent;
        };
        match changes[..changes.partition_point(|&(from, _)| from <= index)].last() {
            Some(&(from, key)) if from == index => key,
            Some(&(_, key)) => TransformKey { list: 0, ..key },
            None => TransformKey { list: 0, ..parent },
        }
    }

    /// The transform of a node.
    pub fn get(&self, key: TransformKey) -> Transform {
        key.transform.checked_sub(1).and_then(|at: u32| self.transforms.get(at as usize)).copied().unwrap_or_default()
    }

    /// The transform of the node that these indices lead to from the root.
    pub fn at(&self, path: &[u32]) -> Transform {
        self.get(path.iter().fold(self.root, |key: TransformKey, &index: &u32| self.child(key, index)))
    }
}
