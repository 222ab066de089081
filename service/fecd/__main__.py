from fecd.cli.main import main

raise SystemExit(main())
