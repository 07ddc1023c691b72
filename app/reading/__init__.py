"""Case files, units and lab files, as people save and type them."""
