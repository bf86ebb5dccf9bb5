//! Where the system keeps its fonts.

use std::path::PathBuf;

use crate::folders::Roots;

#[cfg(target_os = "macos")]
pub(crate) fn roots() -> Roots {
    let shared = ["/Library/Fonts", "/System/Library/Fonts", "/Network/Library/Fonts"].map(PathBuf::from);
    // Fonts that the system fetches on demand, such as most Chinese ones.
    let assets = std::fs::read_dir("/System/Library/AssetsV2").into_iter().flatten().flatten();
    let fetched = assets.filter(|it| it.file_name().to_string_lossy().starts_with("com_apple_MobileAsset_Font"));
    Roots::whole(dirs::font_dir().into_iter().chain(shared).chain(fetched.map(|it| it.path())).collect())
}

#[cfg(windows)]
pub(crate) fn roots() -> Roots {
    let windows: PathBuf = std::env::var_os("SystemRoot").map_or_else(|| r"C:\Windows".into(), PathBuf::from);
    let own: Option<PathBuf> = dirs::data_local_dir().map(|folder: PathBuf| folder.join(r"Microsoft\Windows\Fonts"));
    Roots::whole([windows.join("Fonts")].into_iter().chain(own).collect())
}

/// What fontconfig's files say, or the usual folders if there are none.
#[cfg(not(any(windows, target_os = "macos")))]
pub(crate) fn roots() -> Roots {
    use fontconfig_parser::{DirData, FontConfig, FontMatch, SelectFont};

    let setting = |name: &str, usual: &str| std::env::var_os(name).map_or_else(|| usual.into(), PathBuf::from);
    let file: PathBuf = setting("FONTCONFIG_PATH", "/etc/fonts").join(setting("FONTCONFIG_FILE", "fonts.conf"));
    let mut config: FontConfig = FontConfig::default();
    let mut folders: Vec<PathBuf> = match config.merge_config(&file) {
        Err(_) if config.dirs.is_empty() => {
            ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"].map(PathBuf::from).into()
        }
        _ => config.dirs.into_iter().map(|folder: DirData| folder.path).collect(),
    };
    for folder in &mut folders {
        if let (Ok(below), Some(home)) = (folder.strip_prefix("~"), std::env::home_dir()) {
            *folder = home.join(below);
        }
    }
    let globs = |list: fn(&SelectFont) -> &Vec<FontMatch>| -> Vec<String> {
        let glob = |rule: &FontMatch| if let FontMatch::Glob(glob) = rule { Some(glob.clone()) } else { None };
        config.select_fonts.iter().flat_map(list).filter_map(glob).collect()
    };
    Roots { folders, rejected: globs(|it: &SelectFont| &it.rejects), accepted: globs(|it: &SelectFont| &it.accepts) }
}
