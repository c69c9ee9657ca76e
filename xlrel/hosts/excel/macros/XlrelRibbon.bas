' The buttons of the xlrel tab.
Option Explicit
Option Private Module

Public Sub XlrelOnNew(control As IRibbonControl)
    Dim path As Variant, problem As String
    On Error GoTo failed
    path = Application.GetSaveAsFilename(control.Tag & ".xlsm", "Excel workbook with macros (*.xlsm),*.xlsm")
    If VarType(path) <> vbString Then Exit Sub
    problem = XlrelServer().CallUDF(XLREL_SERVER, "new_workbook", Array(control.Tag, path))
    If problem <> "" Then Err.Raise 1000, "xlrel", problem
    Application.Workbooks.Open path
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlrel"
End Sub

Public Sub XlrelOnMessages(control As IRibbonControl)
    On Error GoTo failed
    MsgBox XlrelServer().CallUDF(XLREL_SERVER, "latest_messages", Array()), vbInformation, "xlrel"
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlrel"
End Sub

Public Sub XlrelOnRelink(control As IRibbonControl)
    Dim report As String
    If ActiveWorkbook Is Nothing Then Exit Sub
    XlrelRelinkBook ActiveWorkbook, report
    MsgBox report, vbInformation, "xlrel"
End Sub

Public Sub XlrelOnRestart(control As IRibbonControl)
    XlrelStop
    If Not ActiveWorkbook Is Nothing Then Application.CalculateFull
End Sub

Public Sub XlrelOnHelp(control As IRibbonControl)
    Dim listing As Variant, target As Range
    On Error GoTo failed
    listing = XlrelServer().CallUDF(XLREL_SERVER, "function_list", Array())
    Set target = Application.Workbooks.Add.Worksheets(1).Range("A1").Resize(UBound(listing, 1) + 1, UBound(listing, 2) + 1)
    target.NumberFormat = "@"
    target.Value = listing
    target.Columns(1).Font.Bold = True
    target.Columns(1).ColumnWidth = 28
    target.Columns(2).ColumnWidth = 16
    target.Worksheet.Parent.Saved = True
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlrel"
End Sub
