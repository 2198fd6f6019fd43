# Only the project's own checks, so pre-commit has no hook to fetch and always agrees with CI.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, mypy and import-linter
        entry: python3 main.py --lint
        language: system
        files: (\.py|^pyproject\.toml)$
        pass_filenames: false
