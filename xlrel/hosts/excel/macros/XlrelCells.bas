' Turns a wrapper's arguments into plain values for Python, and Python's answer into cell values.
Option Explicit
Option Private Module

Private Const LONGEST_WHOLE_RANGE As Long = {longest}
' An error number that no cell holds.
Private Const OMITTED As Long = {omitted}

' request is Array(name, argument, ...). Error values reach Python as they are.
Public Function XlrelCall(ByVal request As Variant) As Variant
    Dim sent() As Variant, i As Long
    On Error GoTo failed
    ReDim sent(0 To UBound(request))
    For i = 0 To UBound(request)
        If IsMissing(request(i)) Then
            sent(i) = CVErr(OMITTED)
        ElseIf IsObject(request(i)) Then
            sent(i) = RangeValues(request(i))
        Else
            sent(i) = request(i)
        End If
    Next i
    XlrelCall = WithErrorValues(XlrelServer().CallUDF(XLREL_SERVER, "answer", sent))
    Exit Function
failed:
    XlrelCall = Failure(request(0), Err.Description)
End Function

Private Function RangeValues(ByVal block As Object) As Variant
    Dim found As Variant, r As Long, c As Long
    If block.Areas.Count > 1 Then Err.Raise 1000, "xlrel", "A reference has several areas. Select one block of cells."
    If block.Rows.Count > LONGEST_WHOLE_RANGE Or block.Columns.Count > LONGEST_WHOLE_RANGE Then Set block = UsedPart(block)
    ' Value keeps a date a date, for Python to refuse. It rounds a currency to four decimals, which Value2 does not.
    found = block.Value
    If IsArray(found) Then
        For r = 1 To UBound(found, 1)
            For c = 1 To UBound(found, 2)
                If VarType(found(r, c)) = vbCurrency Then found(r, c) = block.Cells(r, c).Value2
            Next c
        Next r
    ElseIf VarType(found) = vbCurrency Then
        found = block.Value2
    End If
    RangeValues = found
End Function

' The block from its first cell to the sheet's last used row and column.
Private Function UsedPart(ByVal block As Object) As Object
    Dim used As Object, rowCount As Long, columnCount As Long
    Set used = block.Worksheet.UsedRange
    rowCount = Within(used.Row + used.Rows.Count - block.Row, block.Rows.Count)
    columnCount = Within(used.Column + used.Columns.Count - block.Column, block.Columns.Count)
    Set UsedPart = block.Resize(rowCount, columnCount)
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    If wanted > most Then wanted = most
    If wanted < 1 Then wanted = 1
    Within = wanted
End Function

' Python answers with one value or a 2-D array. Numbers are Doubles; a Long is the number of an error value.
Private Function WithErrorValues(ByVal answer As Variant) As Variant
    Dim r As Long, c As Long
    If IsArray(answer) Then
        For r = LBound(answer, 1) To UBound(answer, 1)
            For c = LBound(answer, 2) To UBound(answer, 2)
                If VarType(answer(r, c)) = vbLong Then answer(r, c) = CVErr(answer(r, c))
            Next c
        Next r
    ElseIf VarType(answer) = vbLong Then
        answer = CVErr(answer)
    End If
    WithErrorValues = answer
End Function

' The cell gets an error value. The reason is for XLREL_MESSAGES, even when Python does not run.
Private Function Failure(ByVal functionName As String, ByVal reason As String) As Variant
    On Error Resume Next
    If functionName = "XLREL_MESSAGES" Then
        Failure = reason
    Else
        Failure = CVErr(xlErrValue)
        XlrelServer().CallUDF XLREL_SERVER, "record_failure", Array(functionName, reason)
    End If
End Function
