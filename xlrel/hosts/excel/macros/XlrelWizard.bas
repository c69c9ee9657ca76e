' The function wizard's texts, for the add-in itself and for each workbook that carries its own wrappers.
Option Explicit
Option Private Module

Public Sub XlrelDescribe(ByVal book As Workbook)
    Dim wasSaved As Boolean
    wasSaved = book.Saved
{calls}
    book.Saved = wasSaved
End Sub

Private Sub Describe(ByVal book As Workbook, ByVal functionName As String, ByVal summary As String, Optional helps As Variant)
    Dim fullName As String
    On Error Resume Next ' An older workbook lacks the newer functions.
    fullName = "'" & Replace(book.Name, "'", "''") & "'!" & functionName
    Application.MacroOptions Macro:=fullName, Description:=summary, Category:="{category}", ArgumentDescriptions:=helps
End Sub
