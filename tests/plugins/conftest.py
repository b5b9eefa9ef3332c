collect_ignore = ["released_parser", "head_kit"]  # packages of their own, which the tests here install
