INSERT { <urn:x:l> <urn:x:p> (<urn:x#a> <urn:x#b>) } WHERE {} ; INSERT DATA { <urn:x:b> <urn:x:n> 2 }
