# The studies that a plain run builds. Choose others with `make STUDY=name`.
studies: [pakistan13, pakistan13_fitted]
