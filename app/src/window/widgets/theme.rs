//! Colours, sizes and spacing. Lengths are multiples of four points.

use eframe::egui::{
    self, Color32, Context, CornerRadius, FontId, Frame, Margin, Shadow, Stroke, Style, TextStyle, Ui, Visuals, vec2,
};
use quoin_boxes::Severity;

pub const TOOLBAR_HEIGHT: f32 = 40.0;
pub const STATUS_HEIGHT: f32 = 32.0;
pub const CONTROL_HEIGHT: f32 = 28.0;
pub const SMALL_CONTROL_HEIGHT: f32 = 24.0;
pub const RADIUS: u8 = 6;

pub struct Palette {
    /// Bars, menus and cards.
    pub panel: Color32,
    /// Behind the pages.
    pub backdrop: Color32,
    /// Behind the log and text fields.
    pub field: Color32,
    pub line: Color32,
    pub hover: Color32,
    pub pressed: Color32,
    pub text: Color32,
    pub weak: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub error: Color32,
    pub shadow: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    panel: rgb(0xf9f8f6),
    backdrop: rgb(0xe6e4e0),
    field: rgb(0xffffff),
    line: rgb(0xd6d3cd),
    hover: rgb(0xebe9e5),
    pressed: rgb(0xdfdcd7),
    text: rgb(0x141416),
    weak: rgb(0x55534f),
    accent: rgb(0x2a5ba8),
    on_accent: rgb(0xffffff),
    good: rgb(0x35864f),
    warning: rgb(0x9a5b00),
    error: rgb(0xb92b22),
    shadow: Color32::from_black_alpha(36),
};

const DARK: Palette = Palette {
    panel: rgb(0x26282d),
    backdrop: rgb(0x17181b),
    field: rgb(0x1d1f23),
    line: rgb(0x3a3d44),
    hover: rgb(0x33363d),
    pressed: rgb(0x3f434b),
    text: rgb(0xebeae7),
    weak: rgb(0xa3a5ab),
    accent: rgb(0x8ab2f2),
    on_accent: rgb(0x0c1524),
    good: rgb(0x6cc288),
    warning: rgb(0xe8b357),
    error: rgb(0xf48a80),
    shadow: Color32::from_black_alpha(110),
};

impl Palette {
    pub fn of(ui: &Ui) -> &'static Palette {
        if ui.visuals().dark_mode { &DARK } else { &LIGHT }
    }

    /// For what is drawn on a page, whose colour does not follow the theme.
    pub fn on_paper(dark: bool) -> &'static Palette {
        if dark { &DARK } else { &LIGHT }
    }

    pub fn severity(&self, severity: Severity) -> Color32 {
        match severity {
            Severity::Warning => self.warning,
            Severity::Error => self.error,
        }
    }

    pub fn bar(&self) -> Frame {
        Frame::new().fill(self.panel).inner_margin(Margin::symmetric(8, 0))
    }
}

pub fn install(ctx: &Context) {
    ctx.style_mut_of(egui::Theme::Light, |style| restyle(style, &LIGHT));
    ctx.style_mut_of(egui::Theme::Dark, |style| restyle(style, &DARK));
    ctx.options_mut(|options| {
        options.fallback_theme = egui::Theme::Light;
        // Those keys zoom the pages.
        options.zoom_with_keyboard = false;
    });
}

fn restyle(style: &mut Style, palette: &Palette) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(13.0)),
        (TextStyle::Body, FontId::proportional(14.0)),
        (TextStyle::Button, FontId::proportional(14.0)),
        (TextStyle::Heading, FontId::proportional(32.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(4.0, 4.0);
    style.spacing.button_padding = vec2(8.0, 2.0);
    style.spacing.interact_size = vec2(CONTROL_HEIGHT, CONTROL_HEIGHT);
    style.spacing.menu_margin = Margin::same(4);
    style.spacing.scroll.fade.strength = 0.0;
    // A pane with more to see says so before the pointer is over it.
    style.spacing.scroll.dormant_handle_opacity = 0.3;
    recolour(&mut style.visuals, palette);
}

fn recolour(visuals: &mut Visuals, palette: &Palette) {
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.window_stroke = Stroke::new(1.0, palette.line);
    visuals.extreme_bg_color = palette.field;
    visuals.weak_text_color = Some(palette.weak);
    visuals.selection.bg_fill = palette.accent.gamma_multiply(0.2);
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.text_cursor.stroke = Stroke::new(1.0, palette.text);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 16, spread: 0, color: palette.shadow };
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, palette.panel),
        (&mut widgets.inactive, palette.hover),
        (&mut widgets.hovered, palette.hover),
        (&mut widgets.active, palette.pressed),
        (&mut widgets.open, palette.pressed),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke = Stroke::new(1.0, palette.text);
        widget.corner_radius = CornerRadius::same(RADIUS);
        widget.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
}
