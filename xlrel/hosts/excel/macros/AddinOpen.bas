Option Explicit

Private Sub Workbook_Open()
    On Error Resume Next
    ' MacroOptions refuses a hidden workbook, and an add-in is one.
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    XlrelDescribe ThisWorkbook
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
End Sub
