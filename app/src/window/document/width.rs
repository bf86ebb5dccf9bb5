//! How much room the window has beside the pages.

/// A pane at the side may leave the pages no less than this.
const PAGES_WIDTH: f32 = 620.0;
const SIDEBAR_WIDTH: f32 = 240.0;
const INSPECTOR_WIDTH: f32 = 480.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum WindowWidth {
    /// The contents and the thumbnails slide over the pages.
    Narrow,
    /// A problem is a card on its page, and the inspector is below the pages.
    Medium,
    #[default]
    Wide,
}

impl WindowWidth {
    pub fn of(points: f32) -> WindowWidth {
        match points - PAGES_WIDTH {
            ..SIDEBAR_WIDTH => WindowWidth::Narrow,
            ..INSPECTOR_WIDTH => WindowWidth::Medium,
            _ => WindowWidth::Wide,
        }
    }
}
