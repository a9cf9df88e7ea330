; For one user, with no administrator. `build` gives TREE, VERSION and OUTPUT.
Unicode true
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
Name "Horof"
OutFile "${OUTPUT}"
Icon "${TREE}/horof.ico"
UninstallIcon "${TREE}/horof.ico"
InstallDir "$LOCALAPPDATA\Programs\Horof"
AutoCloseWindow true

!include LogicLib.nsh
!include WinMessages.nsh

!define CLASSES "Software\Classes"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Horof"
!define PYTHON '"$INSTDIR\python\python.exe" -I'

Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

!macro EachKind what
  !insertmacro ${what} "Directory"
  !insertmacro ${what} "SystemFileAssociations\.pdf"
  !insertmacro ${what} "SystemFileAssociations\.jpg"
  !insertmacro ${what} "SystemFileAssociations\.jpeg"
  !insertmacro ${what} "SystemFileAssociations\.png"
  !insertmacro ${what} "SystemFileAssociations\.tif"
  !insertmacro ${what} "SystemFileAssociations\.tiff"
  !insertmacro ${what} "SystemFileAssociations\.bmp"
  !insertmacro ${what} "SystemFileAssociations\.gif"
  !insertmacro ${what} "SystemFileAssociations\.webp"
  !insertmacro ${what} "SystemFileAssociations\.heic"
!macroend

!macro AddToMenu kind
  WriteRegStr HKCU "${CLASSES}\${kind}\shell\Horof" "" "Convert to Word"
  WriteRegStr HKCU "${CLASSES}\${kind}\shell\Horof" "Icon" "$INSTDIR\horof.ico"
  WriteRegStr HKCU "${CLASSES}\${kind}\shell\Horof\command" "" '${PYTHON} -m horof_desktop "%1"'
!macroend

!macro TakeFromMenu kind
  DeleteRegKey HKCU "${CLASSES}\${kind}\shell\Horof"
!macroend

; A running program can't be opened for writing.
!macro WaitUntilFree program
  ${DoWhile} ${FileExists} "$INSTDIR\python\${program}"
    ClearErrors
    FileOpen $0 "$INSTDIR\python\${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL "Horof is running. Open it, and press Quit.$\n$\nহরফ চলছে। এটি খুলে “বন্ধ” চাপুন।" /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
!macroend

; Only Horof's own parts, in case the folder holds anything else.
!macro RemoveParts
  RMDir /r "$INSTDIR\python"
  RMDir /r "$INSTDIR\licences"
  Delete "$INSTDIR\bin\horof.exe"
  Delete "$INSTDIR\bin\horof-tesseract.exe"
  RMDir "$INSTDIR\bin"
!macroend

!macro SearchPath how
  nsExec::Exec '${PYTHON} "$INSTDIR\search_path.py" ${how}'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

Section
  !insertmacro WaitUntilFree pythonw.exe
  !insertmacro WaitUntilFree python.exe
  ${If} ${FileExists} "$INSTDIR\search_path.py"
    !insertmacro RemoveParts
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${TREE}/*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Horof.lnk" "$INSTDIR\Horof.exe" "" "$INSTDIR\horof.ico"
  !insertmacro EachKind AddToMenu
  !insertmacro SearchPath add
  WriteRegStr HKCU "${LISTED}" "DisplayName" "Horof"
  WriteRegStr HKCU "${LISTED}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTED}" "DisplayIcon" "$INSTDIR\horof.ico"
  WriteRegStr HKCU "${LISTED}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  ${IfNot} ${Silent}
    Exec '"$INSTDIR\Horof.exe"'
  ${EndIf}
SectionEnd

; The documents are in the user's own folder, and stay.
Section Uninstall
  !insertmacro WaitUntilFree pythonw.exe
  !insertmacro WaitUntilFree python.exe
  !insertmacro SearchPath remove
  !insertmacro EachKind TakeFromMenu
  DeleteRegKey HKCU "${LISTED}"
  Delete "$SMPROGRAMS\Horof.lnk"
  !insertmacro RemoveParts
  Delete "$INSTDIR\Horof.exe"
  Delete "$INSTDIR\horof.ico"
  Delete "$INSTDIR\LICENSE.txt"
  Delete "$INSTDIR\search_path.py"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
