' Stands in for XlrelPython in LibreOffice: CallUDF goes to the test, over a local socket, in place of COM.
Option Explicit

Public Const XLREL_SERVER As String = "xlrel.hosts.excel.server"

Public Function RelayUDF(moduleName, entry, arguments)
    Dim link As Object, bytes() As Integer, request As String, reply As String, i As Long, size As Long
    request = Json(Array(moduleName, entry)) & "|" & Json(arguments) & Chr(10)
    ReDim bytes(0 To Len(request) - 1)
    For i = 1 To Len(request)
        bytes(i - 1) = Asc(Mid(request, i, 1))
    Next i
    Set link = CreateUnoService("com.sun.star.connection.Connector").connect("socket,host=127.0.0.1,port=PORT")
    link.write bytes
    size = Val(Received(link, 9))
    reply = Received(link, size)
    link.close
    RelayUDF = Parsed(reply)
End Function

Private Function Received(link, size) As String
    Dim bytes, i As Long
    bytes = Array()
    link.read bytes, size
    For i = 0 To size - 1
        Received = Received & Chr(bytes(i))
    Next i
End Function

Private Function Json(item) As String
    Dim r As Long, c As Long, text As String
    If IsArray(item) Then
        For r = LBound(item, 1) To UBound(item, 1)
            If IsFlat(item) Then
                text = text & "," & Json(item(r))
            Else
                For c = LBound(item, 2) To UBound(item, 2)
                    text = text & IIf(c = LBound(item, 2), ",[", ",") & Json(item(r, c))
                Next c
                text = text & "]"
            End If
        Next r
        Json = "[" & Mid(text, 2) & "]"
    ElseIf IsError(item) Then
        Json = "{""error"":" & CLng(item) & "}"
    ElseIf IsEmpty(item) Then
        Json = "null"
    ElseIf VarType(item) = vbDate Then
        Json = "{""date"":" & CLng(item) & "}"
    ElseIf VarType(item) = vbBoolean Then
        Json = IIf(item, "true", "false")
    ElseIf VarType(item) = vbString Then
        For r = 1 To Len(item)
            text = text & "\u" & Right("000" & Hex(AscW(Mid(item, r, 1))), 4)
        Next r
        Json = """" & text & """"
    Else
        Json = "{""double"":""" & Format(item, "0.0000000000000000E+00") & """}"
    End If
End Function

Private Function IsFlat(item) As Boolean
    On Error Resume Next
    IsFlat = True
    IsFlat = UBound(item, 2) < -1
End Function

' One cell, or rows that each end in a semicolon, of cells between commas.
Private Function Parsed(reply)
    Dim lines, fields, grid(), r As Long, c As Long
    If InStr(reply, ";") = 0 Then
        Parsed = ParsedCell(reply)
        Exit Function
    End If
    lines = Split(reply, ";")
    ReDim grid(0 To UBound(lines) - 1, 0 To UBound(Split(lines(0), ",")))
    For r = 0 To UBound(lines) - 1
        fields = Split(lines(r), ",")
        For c = 0 To UBound(fields)
            grid(r, c) = ParsedCell(fields(c))
        Next c
    Next r
    Parsed = grid
End Function

' D and a Double, L and a Long, or T and text in hexadecimal.
Private Function ParsedCell(field)
    Dim i As Long, text As String
    If Left(field, 1) = "D" Then
        ParsedCell = CDbl(Val(Mid(field, 2)))
    ElseIf Left(field, 1) = "L" Then
        ParsedCell = CLng(Mid(field, 2))
    Else
        For i = 2 To Len(field) Step 4
            text = text & ChrW(CLng("&H" & Mid(field, i, 4)))
        Next i
        ParsedCell = text
    End If
End Function
