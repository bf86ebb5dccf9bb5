#![cfg_attr(fuzzing, no_main)]
quoin_fuzz::program!(XETEX);
