//! The VapourSynth plugin.
