# The jobs' environment under `snakemake --sdm conda`. The versions are those that `make` pins.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - cloudpickle==3.1.3
      - imagecodecs==2026.3.6
      - imageio-ffmpeg==0.8.2
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scipy==1.17.1
      - seaborn==0.13.2
      - snakemake==9.27.2
      - tifffile==2026.3.3
      - typst==0.15.2
