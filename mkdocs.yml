# The manual as a site that opens offline: `./dev docs site` writes it to build/site.
site_name: Moonshadow
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: null
  custom_dir: tools/site/theme
hooks: [tools/site/hooks.py]
plugins: [search]
nav:
  - Start:
      - Contents: index.md
      - Installing: install.md
      - Tutorial: tutorial.md
      - Examples: examples.md
  - How to:
      - Get advice: advice.md
      - Bring a model: models.md
      - Light an interior: interiors.md
      - Compare fairly: fair-comparisons.md
      - Score your engine: your-engine.md
      - Write a filter: filters.md
      - Write a pass: custom.md
      - Make a figure: figures.md
      - Run on a cluster: clusters.md
  - Methods:
      - Shadow maps: shadow-maps.md
      - View-dependent shadows: view-dependent-shadows.md
      - Virtual point lights: bounce-light.md
      - Probes: probes.md
      - Baked sky light: environment-light.md
      - Hatching: hatching.md
      - The truth: truth.md
      - The five papers: papers.md
  - Reference:
      - Cheat sheet: cheat-sheet.md
      - Every name: reference.md
      - Scripts: scripts.md
      - The window: window.md
      - Experiments: experiments.md
      - Materials: materials.md
      - Images and skies: images.md
      - Performance: performance.md
      - Limits and trust: limits.md
      - Architecture: architecture.md
      - Glossary: glossary.md
