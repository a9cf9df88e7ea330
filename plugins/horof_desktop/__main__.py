from horof_desktop import main

main()
