' Excel saves a call to an add-in with that add-in's path, which is wrong on any other PC.
' Entering the formula again without the path binds it to the functions here.
Option Explicit
Option Private Module

Public Sub XlrelRelinkBook(ByVal book As Workbook, ByRef report As String)
    Dim sheet As Worksheet, cell As Range, done As Long, refused As String, mode As Long
    mode = Application.Calculation
    Application.Calculation = xlCalculationManual
    For Each sheet In book.Worksheets
        For Each cell In FormulaCells(sheet)
            If StartsXlrelFormula(cell) Then
                If EnterAgain(cell) Then
                    done = done + 1
                Else
                    refused = refused & " " & sheet.Name & "!" & cell.Address(False, False)
                End If
            End If
        Next cell
    Next sheet
    Application.Calculation = mode
    report = "Formulas relinked: " & done & "."
    If refused <> "" Then report = report & " Enter these again by hand (a protected sheet, or an array formula over 255 characters):" & refused
End Sub

Private Function FormulaCells(ByVal sheet As Worksheet) As Range
    Set FormulaCells = sheet.Range("A1")
    On Error Resume Next ' SpecialCells fails on a sheet with no formula.
    Set FormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
End Function

Private Function StartsXlrelFormula(ByVal cell As Range) As Boolean
    Dim functionName As Variant, entered As String
    If Not cell.HasFormula Then Exit Function
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
    End If
    entered = cell.Formula
    For Each functionName In Split(FunctionNames(), " ")
        If InStr(1, entered, functionName & "(", vbTextCompare) > 0 Then StartsXlrelFormula = True
    Next functionName
End Function

' As Object, so that Formula2 compiles in an Excel that has none.
Private Function EnterAgain(ByVal cell As Object) As Boolean
    On Error GoTo failed
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Unlinked(cell.FormulaArray)
    ElseIf CanSpill(cell) Then
        cell.Formula2 = Unlinked(cell.Formula2)
    Else
        cell.Formula = Unlinked(cell.Formula)
    End If
    EnterAgain = True
failed:
End Function

Private Function CanSpill(ByVal cell As Object) As Boolean
    On Error Resume Next
    CanSpill = Len(cell.Formula2) > 0
End Function

' The formula without 'C:\...\{addin}'! and the like before its function names.
Private Function Unlinked(ByVal entered As String) As String
    Const LINK_END As String = "{addin}'!"
    Dim first As Long, last As Long, prefix As Variant
    Do
        last = InStr(1, entered, LINK_END, vbTextCompare)
        If last = 0 Then Exit Do
        ' An apostrophe inside the path is doubled, so the opening one is the last that stands alone.
        first = InStrRev(Replace(Left(entered, last), "''", "__"), "'")
        If first = 0 Then Exit Do
        entered = Left(entered, first - 1) & Mid(entered, last + Len(LINK_END))
    Loop
    ' The second is Excel's mark on an unknown function, the third is that of LibreOffice 7.
    For Each prefix In Array("{addin}!", "_xludf.", "org.xlrel.functions.")
        entered = Replace(entered, prefix, "", 1, -1, vbTextCompare)
    Next prefix
    Unlinked = entered
End Function

Private Function FunctionNames() As String
    FunctionNames = {names}
End Function
