Option Explicit

Private Sub Workbook_Open()
    On Error Resume Next
    If XlrelIsLoaded() Then
        Application.Run "'{addin}'!XlrelDescribe", ThisWorkbook
    Else
        MsgBox XLREL_ABSENT, vbExclamation, "xlrel"
    End If
End Sub
