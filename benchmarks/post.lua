-- For wrk: posts the file named by the first argument, with the content type in the second.
function init(args)
   wrk.method = "POST"
   wrk.body = assert(io.open(args[1], "rb")):read("*a")
   wrk.headers["Content-Type"] = args[2]
end
