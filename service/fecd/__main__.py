from fecd.cli import main

raise SystemExit(main())
